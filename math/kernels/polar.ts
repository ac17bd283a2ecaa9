import { add, laneSum, splat } from "./lanes";
import { LinearMap } from "./linear-map";
import { copyVectors, Floats, Frames, Integers, newNumbers, newSymbols, Numbers, Symbols } from "./memory";

/** What the node being decoded at one depth holds, with a row for each path. Bits are kept as float sign bits. */
@unmanaged @final
class Level {
  size: i32;
  /** Rows have room for a whole vector past their end. */
  pitch: i32;
  llrs: Floats;
  /** The node's codeword, and the path, as numbered when the node began, that each path descends from. */
  bits: Floats;
  origins: Integers;
  /** The same for its left half. */
  leftBits: Floats;
  leftOrigins: Integers;
}

/**
 * Successive-cancellation list decoding with min-sum updates (Tal and Vardy, in Balatsoukas-Stimming's LLR form).
 * A path's metric is the sum of |LLR| over the decisions that go against their LLR. It ends as the same sum over the
 * channel's LLRs, so a list that holds every path finds the ML word. A list of one is plain successive cancellation.
 */
@unmanaged @final
export class ListDecoder {
  list: i32;
  paths: i32;
  levels: Numbers<Level>;
  /** The number of unfrozen positions before each position. */
  freeBefore: Integers;
  metrics: Floats;
  forks: Floats;
  /** codeword → its CRC syndrome */
  crc: LinearMap;
  syndrome: Symbols;

  decodeNode(depth: i32, first: i32): void {
    const node = this.levels[depth], size = node.size, half = size >> 1;
    if (this.freeBefore[first + size] == this.freeBefore[first]) return this.freeze(node);
    if (size == 1) return this.fork(node);

    const child = this.levels[depth + 1];
    for (let path = 0; path < this.paths; path++) {
      const llrs = node.llrs.from(path * node.pitch), output = child.llrs.from(path * child.pitch);
      for (let i = 0; i < half; i += 4) {
        const a = llrs.vector(i), b = llrs.vector(half + i), signs = v128.xor(a, b);
        output.setVector(i, v128.xor(f32x4.pmin(f32x4.abs(a), f32x4.abs(b)), v128.xor(signs, f32x4.abs(signs))));
      }
    }
    this.decodeNode(depth + 1, first);

    copyVectors(child.bits.address(0), node.leftBits.address(0), 4 * this.paths * child.pitch);
    copyVectors(child.origins.address(0), node.leftOrigins.address(0), 4 * this.paths);
    for (let path = 0; path < this.paths; path++) {
      const llrs = node.llrs.from(node.leftOrigins[path] * node.pitch);
      const left = node.leftBits.from(path * child.pitch), output = child.llrs.from(path * child.pitch);
      for (let i = 0; i < half; i += 4) output.setVector(i, add(llrs.vector(half + i), v128.xor(llrs.vector(i), left.vector(i))));
    }
    this.decodeNode(depth + 1, first + half);

    for (let path = 0; path < this.paths; path++) {
      const origin = child.origins[path], bits = node.bits.from(path * node.pitch);
      const left = node.leftBits.from(origin * child.pitch), right = child.bits.from(path * child.pitch);
      for (let i = 0; i < half; i += 4) bits.setVector(i, v128.xor(left.vector(i), right.vector(i)));
      for (let i = 0; i < half; i += 4) bits.setVector(half + i, right.vector(i));
      node.origins[path] = node.leftOrigins[origin];
    }
  }

  /** A node that is all frozen has the zero word. */
  private freeze(node: Level): void {
    for (let path = 0; path < this.paths; path++) {
      const llrs = node.llrs.from(path * node.pitch), bits = node.bits.from(path * node.pitch);
      let against = splat(0);
      for (let i = 0; i < node.size; i += 4) {
        against = add(against, f32x4.pmin(splat(0), llrs.vector(i)));
        bits.setVector(i, splat(0));
      }
      const inside = i32x4.lt_s(i32x4(0, 1, 2, 3), i32x4.splat(node.size));
      this.metrics[path] -= laneSum(v128.and(against, inside));
      node.origins[path] = path;
    }
  }

  /** Each path tries both bits, and the best `list` go on; among equals, the first. */
  private fork(node: Level): void {
    const forks = this.forks, count = 2 * this.paths;
    for (let path = 0; path < this.paths; path++) {
      const llr = node.llrs[path * node.pitch];
      forks[2 * path] = this.metrics[path] + max<f32>(0, -llr);
      forks[2 * path + 1] = this.metrics[path] + max<f32>(0, llr);
    }
    forks.setVector(count, splat(Infinity));
    let kept = 0;
    for (let fork = 0; fork < count; fork++) {
      if (count > this.list && rankOf(forks, count, fork) >= this.list) continue;
      this.metrics[kept] = forks[fork];
      node.origins[kept] = fork >> 1;
      node.bits[kept++ * node.pitch] = reinterpret<f32>(fork << 31);
    }
    this.paths = kept;
  }

  /** Writes the best path's word, and takes that path off the list. */
  takeBest(word: Symbols): void {
    const root = this.levels[0];
    let best = 0;
    for (let path = 1; path < this.paths; path++) if (this.metrics[path] < this.metrics[best]) best = path;
    this.metrics[best] = Infinity;
    for (let j = 0; j < root.size; j++) word[j] = reinterpret<u32>(root.bits[best * root.pitch + j]) >> 31;
  }

  passesCrc(word: Symbols): bool {
    this.crc.apply(word, this.levels[0].size, this.syndrome);
    for (let i = 0; i < this.crc.columns; i++) if (this.syndrome[i]) return false;
    return true;
  }
}

/** How many values come before this one, equal ones by their position. */
@inline
function rankOf(values: Floats, count: i32, index: i32): i32 {
  const own = values.splat(index), start = index & ~3;
  let before = i32x4.splat(0);
  for (let i = 0; i < start; i += 4) before = i32x4.sub(before, f32x4.le(values.vector(i), own));
  for (let i = start; i < count; i += 4) before = i32x4.sub(before, f32x4.lt(values.vector(i), own));
  const ties = i32x4.bitmask(f32x4.eq(values.vector(start), own)) & ((1 << (index & 3)) - 1);
  return <i32>laneSum(f32x4.convert_i32x4_s(before)) + popcnt(ties);
}

export function newListDecoder(n: i32, list: i32, freeBefore: Integers, crc: LinearMap): ListDecoder {
  const levels = newNumbers<Level>(ctz(n) + 1);
  for (let depth = 0; n >> depth; depth++) {
    const size = n >> depth, pitch = size + 4;
    const level: Level = {
      size, pitch, llrs: newNumbers<f32>(list * pitch), bits: newNumbers<f32>(list * pitch), origins: newNumbers<i32>(list),
      leftBits: newNumbers<f32>(list * pitch), leftOrigins: newNumbers<i32>(list),
    };
    levels[depth] = level;
  }
  return { list, paths: 0, levels, freeBefore, crc, metrics: newNumbers<f32>(list), forks: newNumbers<f32>(2 * list), syndrome: newSymbols(32) };
}

/** Writes the best word that passes the CRC, or the best of all and a raised flag. */
export function decodePolar(decoder: ListDecoder, llrs: Frames, words: Frames, spare: Symbols, failed: Frames, count: i32): void {
  for (let frame = 0; frame < count; frame++) {
    copyVectors(llrs.address(frame), decoder.levels[0].llrs.address(0), llrs.frameBytes);
    decoder.paths = 1;
    decoder.metrics[0] = 0;
    decoder.decodeNode(0, 0);

    decoder.takeBest(words.word(frame));
    let passes = decoder.passesCrc(words.word(frame));
    for (let tried = 1; !passes && tried < decoder.paths; tried++) {
      decoder.takeBest(spare);
      passes = decoder.passesCrc(spare);
      if (passes) copyVectors(spare.address(0), words.address(frame), words.frameBytes);
    }
    failed.word(frame)[0] = i32(!passes);
  }
}
