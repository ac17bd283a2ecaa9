import { add, laneSum, splat } from "./lanes";
import { copyVectors, Floats, Frames, Integers, newNumbers, Numbers } from "./memory";
import { indexOf, leastOf } from "./metrics";
import { fillBits, hardDecisions, lanesOf, leftLlrs, passesChecks, rightLlrs, writeWord } from "./polar-steps";
import { cancelSuccessively } from "./successive-cancellation";

/** A path keeps its flips in a free node as the bits of one number. */
const MOST_FLIPS = 32;

/** What the node being decoded at one depth holds, with a row for each path. */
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
 * channel's LLRs, so a list that holds every path finds the ML word. Frozen, repetition and free nodes are taken
 * whole, which keeps the same paths (Hashemi, Condo and Gross, "Fast and flexible successive-cancellation list decoders").
 */
@unmanaged @final
export class ListDecoder {
  list: i32;
  paths: i32;
  levels: Numbers<Level>;
  /** The number of unfrozen positions before each position. */
  freeBefore: Integers;
  metrics: Floats;
  /** The metrics of each path's two continuations, and those of them that go on. */
  forks: Floats;
  survivors: Integers;
  /** In a free node: each entering path's least reliable positions, and which of them each path has flipped. */
  weakest: Integers;
  flips: Integers;
  spare: Integers;
  sizes: Floats;

  decodeNode(depth: i32, first: i32): void {
    const node = this.levels[depth], size = node.size, half = size >> 1, freeBefore = this.freeBefore.from(first);
    const free = freeBefore[size] - freeBefore[0];
    if (freeBefore[size - 1] == freeBefore[0]) return this.decodeConstant(node, free > 0);
    if (free == size && min(this.list - 1, size) <= MOST_FLIPS) return this.decodeFree(node);

    const child = this.levels[depth + 1], pitch = node.pitch, childPitch = child.pitch;
    for (let path = 0; path < this.paths; path++) leftLlrs(node.llrs.from(path * pitch), half, child.llrs.from(path * childPitch));
    this.decodeNode(depth + 1, first);

    const leftBits = child.bits, leftOrigins = child.origins;
    child.bits = node.leftBits;
    child.origins = node.leftOrigins;
    node.leftBits = leftBits;
    node.leftOrigins = leftOrigins;
    for (let path = 0; path < this.paths; path++) {
      rightLlrs(node.llrs.from(leftOrigins[path] * pitch), half, leftBits.from(path * childPitch), child.llrs.from(path * childPitch));
    }
    this.decodeNode(depth + 1, first + half);

    for (let path = 0; path < this.paths; path++) {
      const origin = child.origins[path], bits = node.bits.from(path * pitch);
      const left = leftBits.from(origin * childPitch), right = child.bits.from(path * childPitch);
      for (let i = 0; i < half; i += 4) {
        bits.setVector(i, v128.xor(left.vector(i), right.vector(i)));
        bits.setVector(half + i, right.vector(i));
      }
      node.origins[path] = leftOrigins[origin];
    }
  }

  /** A frozen node has the zero word, and a repetition node may have all ones too. */
  private decodeConstant(node: Level, mayBeOnes: bool): void {
    const size = node.size, inside = lanesOf(size);
    for (let path = 0; path < this.paths; path++) {
      const llrs = node.llrs.from(path * node.pitch);
      let negative = splat(0), positive = negative;
      for (let i = 0; i < size; i += 4) {
        negative = add(negative, f32x4.pmin(splat(0), llrs.vector(i)));
        positive = add(positive, f32x4.pmax(splat(0), llrs.vector(i)));
      }
      if (mayBeOnes) this.forks[2 * path + 1] = this.metrics[path] + laneSum(v128.and(positive, inside));
      this.forks[2 * path] = this.metrics[path] -= laneSum(v128.and(negative, inside));
      this.survivors[path] = 2 * path;
    }
    if (mayBeOnes) this.prune();
    for (let path = 0; path < this.paths; path++) {
      node.origins[path] = this.survivors[path] >> 1;
      fillBits(node.bits.from(path * node.pitch), size, <bool>(this.survivors[path] & 1));
    }
  }

  /** Only a path's list − 1 least reliable bits are worth flipping, and none after one that no path flips. */
  private decodeFree(node: Level): void {
    const size = node.size, pitch = node.pitch, origins = node.origins, flips = this.flips, spare = this.spare;
    const steps = min(this.list - 1, size), padded = max(size, 4), entering = this.paths;
    for (let path = 0; path < entering; path++) {
      const llrs = node.llrs.from(path * pitch), sizes = this.sizes.from(path * pitch);
      for (let i = 0; i < size; i += 4) sizes.setVector(i, f32x4.pmin(splat(1e37), f32x4.abs(llrs.vector(i))));
      for (let i = size; i < padded; i++) sizes[i] = Infinity;
      origins[path] = path;
      flips[path] = 0;
    }
    for (let step = 0, anyFlipped = 1; step < steps && anyFlipped; step++) {
      const weakest = this.weakest.from(step * this.list);
      for (let path = 0; path < entering; path++) {
        const sizes = this.sizes.from(path * pitch);
        sizes[weakest[path] = indexOf(sizes, leastOf(sizes, padded))] = Infinity;
      }
      for (let path = 0; path < this.paths; path++) {
        const origin = origins[path];
        this.forks[2 * path] = this.metrics[path];
        this.forks[2 * path + 1] = this.metrics[path] + abs(node.llrs[origin * pitch + weakest[origin]]);
        spare[2 * path] = origin;
        spare[2 * path + 1] = flips[path];
      }
      this.prune();
      anyFlipped = 0;
      for (let path = 0; path < this.paths; path++) {
        const fork = this.survivors[path];
        origins[path] = spare[fork & ~1];
        flips[path] = spare[fork | 1] | ((fork & 1) << step);
        anyFlipped |= fork & 1;
      }
    }
    for (let path = 0; path < this.paths; path++) {
      const origin = origins[path], bits = node.bits.from(path * pitch);
      hardDecisions(node.llrs.from(origin * pitch), size, bits);
      for (let rest = flips[path]; rest; rest &= rest - 1) {
        const position = this.weakest[ctz(rest) * this.list + origin];
        bits[position] = -bits[position];
      }
    }
  }

  /** The best `list` forks go on; among equals, the first. */
  private prune(): void {
    const forks = this.forks, count = 2 * this.paths, list = this.list;
    forks.setVector(count, splat(Infinity));
    let kept = 0;
    for (let fork = 0; fork < count; fork++) {
      this.metrics[kept] = forks[fork];
      this.survivors[kept] = fork;
      kept += i32(rankOf(forks, count, fork) < list);
    }
    this.paths = kept;
  }

  /** Writes the best word that passes the checks, or else the best of all, and returns whether it passes. */
  decode(llrs: Floats, list: i32, syndromes: Integers, words: Frames, frame: i32): bool {
    const root = this.levels[0], n = root.size, metrics = this.metrics;
    copyVectors(llrs.address(0), root.llrs.address(0), 4 * n);
    this.list = list;
    this.paths = 1;
    metrics[0] = 0;
    this.decodeNode(0, 0);
    for (let tried = 0; tried < this.paths; tried++) {
      let best = 0;
      for (let path = 1; path < this.paths; path++) if (metrics[path] < metrics[best]) best = path;
      metrics[best] = Infinity;
      const bits = root.bits.from(best * root.pitch), passes = passesChecks(bits, n, syndromes);
      if (passes || tried == 0) writeWord(bits, n, words.word(frame));
      if (passes) return true;
    }
    return false;
  }
}

/** How many values come before this one, equal ones by their position. */
@inline
function rankOf(values: Floats, count: i32, index: i32): i32 {
  const own = values.splat(index), start = index & ~3;
  let before = popcnt(i32x4.bitmask(f32x4.eq(values.vector(start), own)) & ((1 << (index & 3)) - 1));
  for (let i = 0; i < start; i += 4) before += popcnt(i32x4.bitmask(f32x4.le(values.vector(i), own)));
  for (let i = start; i < count; i += 4) before += popcnt(i32x4.bitmask(f32x4.lt(values.vector(i), own)));
  return before;
}

export function newListDecoder(n: i32, list: i32, freeBefore: Integers): ListDecoder {
  const levels = newNumbers<Level>(ctz(n) + 1);
  for (let depth = 0; n >> depth; depth++) {
    const size = n >> depth, pitch = size + 4, halves = list * ((size >> 1) + 4);
    const level: Level = {
      size, pitch, llrs: newNumbers<f32>(list * pitch), bits: newNumbers<f32>(list * pitch), origins: newNumbers<i32>(list),
      leftBits: newNumbers<f32>(halves), leftOrigins: newNumbers<i32>(list),
    };
    levels[depth] = level;
  }
  return {
    list, paths: 0, levels, freeBefore, metrics: newNumbers<f32>(list), forks: newNumbers<f32>(2 * list), survivors: newNumbers<i32>(list),
    weakest: newNumbers<i32>(MOST_FLIPS * list), flips: newNumbers<i32>(list), spare: newNumbers<i32>(2 * list),
    sizes: newNumbers<f32>(list * (n + 4)),
  };
}

/** The list starts at `firstList`, and doubles up to `lastList` while no word passes the checks (Li, Shen and Tse). */
export function decodePolar(
  decoder: ListDecoder, firstList: i32, lastList: i32, syndromes: Integers, scratch: Floats,
  llrs: Frames, words: Frames, failed: Frames, count: i32,
): void {
  const n = llrs.length, bits = decoder.levels[0].bits;
  for (let frame = 0; frame < count; frame++) {
    let passes = false;
    for (let list = firstList; ; list = min(2 * list, lastList)) {
      if (list == 1) {
        cancelSuccessively(llrs.floats(frame), n, decoder.freeBefore, scratch, bits);
        writeWord(bits, n, words.word(frame));
        passes = passesChecks(bits, n, syndromes);
      } else {
        passes = decoder.decode(llrs.floats(frame), list, syndromes, words, frame);
      }
      if (passes || list == lastList) break;
    }
    failed.word(frame)[0] = i32(!passes);
  }
}
