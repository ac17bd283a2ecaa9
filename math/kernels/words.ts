import { copyFrame, Frames, Integers, Symbols } from "./memory";

/** Writes a word as a packed bit stream, each symbol's bit 0 first. */
export function pack(word: Symbols, length: i32, m: i32, packed: usize): void {
  if (m == 1) {
    for (let i = 0; i < length; i += 16) {
      const bytes = i8x16.narrow_i16x8_u(word.vector(i), word.vector(i + 8));
      store<u16>(packed + (i >> 3), i8x16.bitmask(i16x8.shl(bytes, 7)));
    }
    return;
  }
  if (m <= 8) {
    // Eight symbols make m bytes: they are joined in pairs, in fours, and then all.
    const weights = i32x4.splat(1 | (0x10000 << m)), lowHalves = i64x2.splat(0xffffffff);
    for (let i = 0; i < length; i += 8, packed += m) {
      const pairs = i32x4.dot_i16x8_s(word.vector(i), weights), fours = v128.or(v128.and(pairs, lowHalves), i64x2.shr_u(pairs, 32 - 2 * m));
      store<u64>(packed, i64x2.extract_lane(fours, 0) | (i64x2.extract_lane(fours, 1) << (4 * m)));
    }
    return;
  }
  let pending: u64 = 0, held = 0;
  for (let i = 0; i < length; i += 2) {
    pending |= <u64><u32>(word[i] | (word[i + 1] << m)) << held;
    held += 2 * m;
    store<u64>(packed, pending);
    packed += held >> 3;
    pending >>= held & ~7;
    held &= 7;
  }
}

const BIT_PLACES = memory.data<u16>([1, 2, 4, 8, 16, 32, 64, 128]);
/** For each m up to 8, and each of eight symbols: the two bytes in which it starts, and the factor that moves it to their top. */
const STARTING_BYTES = changetype<Symbols>(memory.data(9 * 16, 16)), RAISERS = changetype<Symbols>(memory.data(9 * 16, 16));
for (let i = 8; i < 72; i++) {
  const m = i >> 3, start = (i & 7) * m;
  STARTING_BYTES[i] = (start >> 3) * 0x101 + 0x100;
  RAISERS[i] = 1 << (16 - m - (start & 7));
}

/** Reads `length` symbols of m bits from a packed bit stream. */
export function unpack(packed: usize, word: Symbols, length: i32, m: i32): void {
  if (m == 1) {
    const places = v128.load(BIT_PLACES), one = v128.load16_splat(BIT_PLACES);
    for (let i = 0; i < length; i += 8) word.setVector(i, i16x8.min_u(v128.and(v128.load8_splat(packed + (i >> 3)), places), one));
  } else if (m <= 8) {
    const bytes = STARTING_BYTES.vector(8 * m), raisers = RAISERS.vector(8 * m);
    for (let i = 0; i < length; i += 8, packed += m) {
      word.setVector(i, i16x8.shr_u(i16x8.mul(i8x16.swizzle(v128.load(packed), bytes), raisers), 16 - m));
    }
  } else {
    // Four symbols of up to 14 bits fit in one load, wherever in a byte they start.
    const mask = (1 << m) - 1, step = m <= 14 ? 4 : 1;
    for (let i = 0, bit = 0; i < length; i += step, bit += step * m) {
      const bits = load<u64>(packed + (bit >> 3)) >> (bit & 7);
      word[i] = <i32>bits & mask;
      if (step == 1) continue;
      word[i + 1] = <i32>(bits >> m) & mask;
      word[i + 2] = <i32>(bits >> (2 * m)) & mask;
      word[i + 3] = <i32>(bits >> (3 * m)) & mask;
    }
  }
  word.clearPadding(length);
}

/** The same bits in symbols of another size. A longer output ends in zeros; a shorter one drops the tail. */
export function regroup(input: Frames, output: Frames, packed: usize, count: i32): void {
  for (let frame = 0; frame < count; frame++) {
    pack(input.word(frame), input.length, input.m, packed);
    unpack(packed, output.word(frame), output.length, output.m);
  }
}

/** output[to[i]] = input[from[i]]. The first `wide` moves each take the seven following symbols along. */
export function gather(input: Frames, from: Integers, output: Frames, to: Integers, wide: i32, moves: i32, count: i32): void {
  for (let frame = 0; frame < count; frame++) {
    const source = input.word(frame), target = output.word(frame);
    for (let i = 0; i < wide; i++) target.setVector(to[i], source.vector(from[i]));
    for (let i = wide; i < moves; i++) target[to[i]] = source[from[i]];
  }
}

/** Writes each frame's number of wrong bits and of wrong symbols. */
export function countErrors(sent: Frames, received: Frames, errors: Frames, count: i32): void {
  const length = sent.length, zero = i32x4.splat(0);
  for (let frame = 0; frame < count; frame++) {
    const a = sent.word(frame), b = received.word(frame);
    let bits = 0, symbols = 0;
    if (sent.m == 1) bits = symbols = countDifferentBits(a, b, length);
    else for (let i = 0; i < length; i += 8) {
      const difference = v128.xor(a.vector(i), b.vector(i));
      bits += <i32>(popcnt(i64x2.extract_lane(difference, 0)) + popcnt(i64x2.extract_lane(difference, 1)));
      symbols += popcnt(i16x8.bitmask(i16x8.ne(difference, zero)));
    }
    const output = errors.integers(frame);
    output[0] = bits;
    output[1] = symbols;
  }
}

@inline
function countDifferentBits(a: Symbols, b: Symbols, length: i32): i32 {
  let total = i32x4.splat(0);
  for (let i = 0; i < length; i += 16) {
    const different = i16x8.add(v128.xor(a.vector(i), b.vector(i)), v128.xor(a.vector(i + 8), b.vector(i + 8)));
    total = i32x4.add(total, i32x4.extadd_pairwise_i16x8_s(different));
  }
  total = i32x4.add(total, i32x4.shuffle(total, total, 2, 3, 0, 1));
  return i32x4.extract_lane(total, 0) + i32x4.extract_lane(total, 1);
}

/** Copies out the message of the listed word that differs from each received one in the fewest symbols; of equals, the first. */
export function nearestWords(received: Frames, words: Frames, messages: Frames, listed: i32, output: Frames, count: i32): void {
  for (let frame = 0; frame < count; frame++) {
    const heard = received.word(frame);
    let best = 0, fewest = i32.MAX_VALUE;
    for (let index = 0; index < listed && fewest; index++) {
      let differing = 0;
      for (let i = 0; i < received.length; i += 8) differing += popcnt(i16x8.bitmask(i16x8.ne(heard.vector(i), words.word(index).vector(i))));
      if (differing < fewest) {
        fewest = differing;
        best = index;
      }
    }
    copyFrame(messages, best, output, frame);
  }
}
