import { addRows, BitRows, bitsAt } from "./bit-rows";
import { coarseSort, roundedDown, SORT_BUCKETS } from "./coarse-sort";
import { JointMetrics } from "./joint-metrics";
import { allocate, clearVectors, copyVectors, Floats, Integers, newNumbers } from "./memory";
import { bestValue, leastByBit } from "./metrics";

/**
 * Ordered-statistics search for the codeword of least summed metric (after Fossorier and Lin).
 * The most reliable independent bits form a basis, and the word that agrees with their hard decisions comes first.
 * A flip changes the basis bits of one label, and costs at least the least metric that allows it. Sets of flips
 * are tried in order of that bound; once the bound passes the best word's metric, that word is the ML one.
 */
@unmanaged @final
export class OrderedSearch {
  joint: JointMetrics;
  /** The words that are being added to the first one. */
  generator: BitRows;
  /** The subcode that can still improve on the best word. */
  undecided: BitRows;
  /** The words that one search may visit; negative for no limit, which makes it exact. */
  effort: i32;
  left: i32;
  best: usize;
  bestCost: f32;

  reliabilities: Floats;
  order: Integers;
  buckets: Integers;
  scratch: Floats;
  /** By label: its hard decision, its basis bits, and whether the current set of flips has it. */
  hard: Integers;
  basisMask: Integers;
  taken: Integers;
  /** By bit: the generator row that has its pivot there. */
  pivotRow: Integers;
  flips: i32;
  flipCost: Floats;
  flipLabel: Integers;
  flipMask: Integers;
  /** One word for each depth of the search. */
  words: usize;

  /** Forgets the last frame. */
  start(): void {
    this.bestCost = Infinity;
    this.undecided = this.joint.subcodes[0];
    clearVectors(this.best, this.undecided.stride);
    this.left = this.effort < 0 ? i32.MAX_VALUE : this.effort;
  }

  /** Keeps a word if it is the best so far, and ends the search if it passes the early exit. */
  consider(word: usize): void {
    const cost = this.joint.costOf(word, 0, this.joint.labels, this.bestCost);
    if (!(cost < this.bestCost)) return;
    this.bestCost = cost;
    copyVectors(word, this.best, this.generator.stride);
    if (this.effort >= 0) this.undecided = this.joint.undecidedSubcode(word);
    if (cost == 0 || this.undecided.count == 0) this.left = 0;
  }

  run(): void {
    if (this.left <= 0) return;
    this.generator = this.undecided;
    this.chooseBasis();
    this.consider(this.words);
    if (this.left <= 0) return;
    this.listFlips();
    for (let floor: f32 = 0; floor < this.bestCost && this.left > 0; ) {
      const ceiling = floor * 1.125 + 1;
      this.extend(0, 0, 0, floor, ceiling);
      floor = ceiling;
    }
  }

  /** Reduces the generator on the most reliable bits, and writes the first word. */
  private chooseBasis(): void {
    const joint = this.joint, generator = this.generator, order = this.order, least = this.scratch;
    const bits = joint.labelBit[joint.labels];
    for (let label = 0; label < joint.labels; label++) {
      const row = joint.rowOf(label), values = joint.labelMask[label] + 1, first = joint.labelBit[label];
      this.hard[label] = bestValue(row);
      leastByBit(row, values, least);
      for (let bit = 0; 1 << bit < values; bit++) this.reliabilities[first + bit] = abs(least[2 * bit] - least[2 * bit + 1]);
    }
    coarseSort(this.reliabilities, bits, order, this.buckets);
    for (let i = 0, j = bits - 1; i < j; i++, j--) {
      const bit = order[i];
      order[i] = order[j];
      order[j] = bit;
    }
    generator.reduce(order, bits);

    for (let bit = 0; bit < bits; bit++) this.pivotRow[bit] = -1;
    for (let i = 0; i < generator.count; i++) this.pivotRow[generator.pivots[i]] = i;
    copyVectors(this.best, this.words, generator.stride);
    for (let label = 0; label < joint.labels; label++) {
      let mask = 0;
      for (let bit = joint.labelBit[label + 1] - 1; bit >= joint.labelBit[label]; bit--) mask = (mask << 1) | i32(this.pivotRow[bit] >= 0);
      this.basisMask[label] = mask;
      this.flip(this.words, this.words, label, mask & (this.hard[label] ^ bitsAt(this.best, joint.labelBit[label], mask)));
    }
  }

  /** Lists the flips that could improve on the best word, cheapest first. */
  private listFlips(): void {
    const joint = this.joint, least = this.scratch;
    let flips = 0;
    for (let label = 0; label < joint.labels; label++) {
      const basis = this.basisMask[label], row = joint.rowOf(label), hard = this.hard[label];
      if (!basis) continue;
      for (let mask = basis; mask; mask = (mask - 1) & basis) least[mask] = Infinity;
      for (let value = joint.labelMask[label]; value >= 0; value--) {
        const mask = (value ^ hard) & basis, known = least[mask], cost = row[value];
        // Metrics are not negative, so their bits order as they do.
        least[mask] = reinterpret<f32>(min(reinterpret<i32>(known), reinterpret<i32>(cost)));
      }
      for (let mask = basis; mask; mask = (mask - 1) & basis) {
        this.flipCost[flips] = roundedDown(least[mask]);
        this.flipLabel[flips] = label;
        this.flipMask[flips] = mask;
        flips += i32(least[mask] < this.bestCost);
      }
    }
    this.flips = flips;
    coarseSort(this.flipCost, flips, this.order, this.buckets);
  }

  /** Visits the sets of flips whose bounds are below `ceiling`, and scores those not below `floor`. */
  private extend(depth: i32, first: i32, bound: f32, floor: f32, ceiling: f32): void {
    const stride = this.generator.stride, word = this.words + depth * stride, next = word + stride;
    for (let i = first; i < this.flips && this.left > 0; i++) {
      const flip = this.order[i], label = this.flipLabel[flip], total = bound + this.flipCost[flip];
      if (total >= min(ceiling, this.bestCost)) return;
      if (this.taken[label]) continue;
      this.flip(next, word, label, this.flipMask[flip]);
      this.left--;
      if (total >= floor) this.consider(next);
      if (total + this.flipCost[flip] >= ceiling) continue;
      this.taken[label] = 1;
      this.extend(depth + 1, i + 1, total, floor, ceiling);
      this.taken[label] = 0;
    }
  }

  @inline private flip(target: usize, source: usize, label: i32, mask: i32): void {
    const generator = this.generator, rows = this.pivotRow.from(this.joint.labelBit[label]);
    for (; mask; mask &= mask - 1, source = target) addRows(target, source, generator.row(rows[ctz(mask)]), generator.stride);
  }
}

export function newOrderedSearch(joint: JointMetrics, effort: i32): OrderedSearch {
  const generator = joint.subcodes[0];
  const labels = joint.labels, bits = joint.labelBit[labels], values = joint.labelRow[labels];
  return {
    joint, generator, undecided: generator, effort, left: 0, bestCost: 0, flips: 0,
    best: allocate(generator.stride), words: allocate((labels + 1) * generator.stride),
    reliabilities: newNumbers<f32>(bits), order: newNumbers<i32>(values), pivotRow: newNumbers<i32>(bits),
    buckets: newNumbers<i32>(SORT_BUCKETS), scratch: newNumbers<f32>(max(values, 32)),
    hard: newNumbers<i32>(labels), basisMask: newNumbers<i32>(labels), taken: newNumbers<i32>(labels),
    flipCost: newNumbers<f32>(values), flipLabel: newNumbers<i32>(values), flipMask: newNumbers<i32>(values),
  };
}
