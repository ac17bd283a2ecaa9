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

/** Reads `length` symbols of m bits from a packed bit stream. */
export function unpack(packed: usize, word: Symbols, length: i32, m: i32): void {
  if (m == 1) {
    const low = i16x8(1, 2, 4, 8, 16, 32, 64, 128), one = i16x8.splat(1);
    for (let i = 0; i < length; i += 8) {
      const byte = <i32>load<u8>(packed + (i >> 3)) & ((1 << min(length - i, 8)) - 1);
      word.setVector(i, i16x8.min_u(v128.and(i16x8.splat(<i16>byte), low), one));
    }
    return;
  }
  const mask = (1 << m) - 1;
  for (let i = 0, bit = 0; i < length; i++, bit += m) word[i] = (load<i32>(packed + (bit >> 3)) >> (bit & 7)) & mask;
}

/** The same bits in symbols of another size. A longer output ends in zeros; a shorter one drops the tail. */
export function regroup(input: Frames, output: Frames, packed: usize, count: i32): void {
  for (let frame = 0; frame < count; frame++) {
    pack(input.word(frame), input.length, input.m, packed);
    unpack(packed, output.word(frame), output.length, output.m);
  }
}

/** output[to[i]] = input[from[i]] */
export function gather(input: Frames, from: Integers, output: Frames, to: Integers, moves: i32, count: i32): void {
  for (let frame = 0; frame < count; frame++) {
    const source = input.word(frame), target = output.word(frame);
    for (let i = 0; i < moves; i++) target[to[i]] = source[from[i]];
  }
}

/** Writes each frame's number of wrong bits and of wrong symbols. */
export function countErrors(sent: Frames, received: Frames, errors: Frames, count: i32): void {
  const length = sent.length, zero = i32x4.splat(0);
  for (let frame = 0; frame < count; frame++) {
    const a = sent.word(frame), b = received.word(frame);
    let bits = 0, symbols = 0;
    for (let i = 0; i < length; i += 8) {
      const difference = v128.xor(a.vector(i), b.vector(i));
      if (!v128.any_true(difference)) continue;
      bits += <i32>(popcnt(i64x2.extract_lane(difference, 0)) + popcnt(i64x2.extract_lane(difference, 1)));
      symbols += popcnt(i16x8.bitmask(i16x8.ne(difference, zero)));
    }
    const output = errors.integers(frame);
    output[0] = bits;
    output[1] = symbols;
  }
}

/** output = flag ? raised : lowered, for frames of any kind. */
export function choose(flags: Frames, lowered: Frames, raised: Frames, output: Frames, count: i32): void {
  for (let frame = 0; frame < count; frame++) copyFrame(flags.word(frame)[0] ? raised : lowered, frame, output, frame);
}
