import { BitRows, bitsAt } from "./bit-rows";
import { add, decay, laneSum, logarithm, mul, splat } from "./lanes";
import { Floats, Frames, Integers, newNumbers, Numbers } from "./memory";

/** The early exit accepts a word on a link when a likelier one has a chance below e^−12 = 6e-6. */
const EXIT_THRESHOLD: f32 = 12;

/**
 * One frame's label metrics from every link. A joint word is packed bits: the labels of each link in turn.
 */
@unmanaged @final
export class JointMetrics {
  links: i32;
  metrics: Numbers<Frames>;
  /** For each set of links, the words that are zero on them. With too many links there is only the empty set. */
  subcodes: Numbers<BitRows>;
  sets: i32;
  labels: i32;
  /** For each link its first label, and for each label its first bit, 2^bits − 1, and its row of `costs`. */
  firstLabel: Integers;
  labelBit: Integers;
  labelMask: Integers;
  labelRow: Integers;
  costs: Floats;

  @inline rowOf(label: i32): Floats { return this.costs.from(this.labelRow[label]); }

  /** Takes a frame's metrics, weighting those of every link but the first. */
  load(frame: i32, weight: f32): void {
    for (let link = 0; link < this.links; link++) {
      const metrics = this.metrics[link], scale = splat(link ? weight : 1);
      const source = metrics.floats(frame), target = this.rowOf(this.firstLabel[link]), size = metrics.rows * metrics.pitch;
      for (let i = 0; i < size; i += 4) target.setVector(i, mul(scale, source.vector(i)));
      for (let i = 2; metrics.length == 2 && i < size; i += 4) target[i] = target[i + 1] = 1e20;
    }
  }

  /** The summed metric of some labels of a word. It gives up once that passes `limit`. */
  @inline costOf(word: usize, first: i32, end: i32, limit: f32): f32 {
    const costs = this.costs, labelRow = this.labelRow, labelBit = this.labelBit, labelMask = this.labelMask;
    let total: f32 = 0;
    for (let label = first; label < end && total < limit; label++) {
      total += costs[labelRow[label] + bitsAt(word, labelBit[label], labelMask[label])];
    }
    return total;
  }

  costOnLink(word: usize, link: i32): f32 {
    return this.costOf(word, this.firstLabel[link], this.firstLabel[link + 1], Infinity);
  }

  /** The words that may still be added to this one: those that are zero on the links where it is reliable. */
  undecidedSubcode(word: usize): BitRows {
    let reliable = 0;
    for (let before = -1; reliable != before && this.sets > 1; ) {
      before = reliable;
      for (let link = 0; link < this.links && this.subcodes[reliable].count; link++) {
        if (!((reliable >> link) & 1) && this.isReliableOn(word, link, reliable)) reliable |= 1 << link;
      }
    }
    return this.subcodes[reliable];
  }

  /**
   * The early exit; docs/decoders.md derives it. The words still open change b of this link's bits, in 2^d ways.
   * Were those ways random, the chance that one is likelier than the word would be at most 2^(d − b) / P, where P is
   * the product of the word's label posteriors. So the word is accepted when (b − d)·ln 2 + ln P > EXIT_THRESHOLD.
   */
  private isReliableOn(word: usize, link: i32, reliable: i32): bool {
    const open = this.subcodes[reliable].support, first = this.firstLabel[link], end = this.firstLabel[link + 1];
    const dimension = this.subcodes[reliable].count - this.subcodes[reliable | (1 << link)].count;
    let margin = -<f32>dimension * Mathf.LN2 - EXIT_THRESHOLD;
    for (let label = first; label < end; label++) {
      const bits = popcnt(bitsAt(open, this.labelBit[label], this.labelMask[label]));
      if (bits) margin += <f32>bits * Mathf.LN2 - this.costOf(word, label, label + 1, Infinity);
    }
    for (let label = first; label < end && margin > 0; label++) {
      if (bitsAt(open, this.labelBit[label], this.labelMask[label])) margin -= this.logNormaliser(label);
    }
    return margin > 0;
  }

  /** ln Σ e^(−metric) over a label's values: with it, a metric becomes −ln of a posterior. */
  @inline private logNormaliser(label: i32): f32 {
    const row = this.rowOf(label);
    let likelihood = splat(0);
    for (let i = 0; i <= this.labelMask[label]; i += 4) likelihood = add(likelihood, decay(row.vector(i)));
    return f32x4.extract_lane(logarithm(splat(laneSum(likelihood))), 0);
  }
}

export function newJointMetrics(links: i32, metrics: Numbers<Frames>, subcodes: Numbers<BitRows>, sets: i32): JointMetrics {
  const firstLabel = newNumbers<i32>(links + 1);
  for (let link = 0; link < links; link++) firstLabel[link + 1] = firstLabel[link] + metrics[link].rows;
  const labels = firstLabel[links];
  const labelBit = newNumbers<i32>(labels + 1), labelMask = newNumbers<i32>(labels), labelRow = newNumbers<i32>(labels + 1);
  for (let link = 0; link < links; link++) {
    for (let label = firstLabel[link]; label < firstLabel[link + 1]; label++) {
      labelMask[label] = metrics[link].length - 1;
      labelBit[label + 1] = labelBit[label] + ctz(metrics[link].length);
      labelRow[label + 1] = labelRow[label] + metrics[link].pitch;
    }
  }
  return {
    links, metrics, subcodes, sets, labels, firstLabel, labelBit, labelMask, labelRow,
    costs: newNumbers<f32>(labelRow[labels]),
  };
}
