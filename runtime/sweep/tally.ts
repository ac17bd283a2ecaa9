import { range } from "../../math/sequences.js";
import type { BurstCounts } from "../../math/statistics/intervals.js";
import { addRatios, emptyRatio, type RatioSums } from "../../math/statistics/ratio.js";
import type { WeightedSum } from "../../math/statistics/weighted.js";
import { addWeightedSums, weightedSumOf } from "../../math/statistics/weighted.js";
import type { ErrorsShape, StatisticShape } from "../block/shapes.js";
import { isSought, isWeighted, type Sampling } from "../engine/sampling.js";
import { isMean } from "../engine/score.js";
import type { Spent } from "../graph/airtime.js";

/** The sums of a counter of errors, or of a rate, whose every event is a wrong frame of one bit. Sums of squares give the variance between frames. */
export interface Counts {
  frameErrors: number;
  bitErrors: number;
  squaredBitErrors: number;
  symbolErrors: number;
  squaredSymbolErrors: number;
}

/** The same under --rare. Each term is a frame's weight times its errors, or all the errors that an island stands for. */
export interface WeightedCounts extends Readonly<Record<Metric, WeightedSum>> {
  /** The frames that failed, whatever their weights. Of an island, those that it kept. */
  readonly hits: number;
}

export type CounterSums = Counts | WeightedCounts | RatioSums;

/** What some frames gave. Tallies add. */
export interface Tally {
  readonly frames: number;
  /** In the order of the plan's counters, so the main one is first. */
  readonly counts: readonly CounterSums[];
  /** Under importance sampling: the sum of all the frames' weights. Under annealing: the plain frames among them. */
  readonly weight?: number;
  /** For each of the plan's occasional transmissions. */
  readonly spent: readonly Spent[];
  /** The first frames that the main counter found wrong, in order. */
  readonly failingFrames: readonly number[];
  /** The wrong bits in each of them. */
  readonly failingBits: readonly number[];
  readonly profile?: Profile;
}

/** Seconds of the workers' time: in all, and within each block. */
export interface Profile {
  readonly seconds: number;
  readonly blocks: Readonly<Record<string, number>>;
}

export function addProfiles(a: Profile | undefined, b: Profile | undefined): Profile | undefined {
  if (!a || !b) return a ?? b;
  const blocks = new Map(Object.entries(a.blocks));
  for (const [id, seconds] of Object.entries(b.blocks)) blocks.set(id, (blocks.get(id) ?? 0) + seconds);
  return { seconds: a.seconds + b.seconds, blocks: Object.fromEntries(blocks) };
}

export type CounterShape = Pick<ErrorsShape, "bits" | "symbols"> | Pick<StatisticShape, "name">;

export type Metric = "ber" | "fer" | "ser";

/** What a rate's errors are counted among, in each frame. */
export function unitsOf(shape: CounterShape, metric: Metric): number {
  return "name" in shape ? 1 : { ber: shape.bits, fer: 1, ser: shape.symbols }[metric];
}

/** The counts behind one rate. */
export function burstCountsOf(
  counts: Counts,
  frames: number,
  shape: CounterShape,
  metric: Metric,
): BurstCounts {
  if ("name" in shape) return burstCountsOf(counts, frames, { bits: 1, symbols: 0 }, "fer");
  const [unitsPerFrame, errors, squaredErrors] = {
    ber: [shape.bits, counts.bitErrors, counts.squaredBitErrors],
    fer: [1, counts.frameErrors, counts.frameErrors],
    ser: [shape.symbols, counts.symbolErrors, counts.squaredSymbolErrors],
  }[metric];
  return { frames, unitsPerFrame, bursts: counts.frameErrors, errors, squaredErrors };
}

export const FAILING_FRAMES_KEPT = 1000;

export function emptyTally(
  counters: readonly { readonly name: string; readonly shape: CounterShape }[],
  occasional: readonly unknown[],
  sampling?: Partial<Sampling>,
): Tally {
  const none = weightedSumOf([]);
  const zero = ({ name, shape }: (typeof counters)[number]): CounterSums => {
    const hasWeights = sampling?.annealing ? isSought(name, sampling) : sampling?.law && !isMean(shape);
    if (hasWeights) return { hits: 0, ber: none, fer: none, ser: none };
    if (isMean(shape)) return emptyRatio();
    return { frameErrors: 0, bitErrors: 0, squaredBitErrors: 0, symbolErrors: 0, squaredSymbolErrors: 0 };
  };
  return {
    frames: 0,
    counts: counters.map(zero),
    weight: isWeighted(sampling) ? 0 : undefined,
    spent: occasional.map(() => ({ energy: 0, frames: 0 })),
    failingFrames: [],
    failingBits: [],
  };
}

export function addTallies(a: Tally, b: Tally): Tally {
  const addCounts = (counts: CounterSums, i: number): CounterSums => {
    if ("hits" in counts) {
      const { hits, ber, fer, ser } = b.counts[i] as WeightedCounts;
      return {
        hits: counts.hits + hits,
        ber: addWeightedSums(counts.ber, ber),
        fer: addWeightedSums(counts.fer, fer),
        ser: addWeightedSums(counts.ser, ser),
      };
    }
    if ("numerator" in counts) return addRatios(counts, b.counts[i] as RatioSums);
    const sums = { ...counts };
    for (const key of Object.keys(sums) as (keyof Counts)[]) sums[key] += (b.counts[i] as Counts)[key];
    return sums;
  };
  return {
    frames: a.frames + b.frames,
    counts: a.counts.map(addCounts),
    weight: a.weight === undefined ? undefined : a.weight + (b.weight ?? 0),
    spent: a.spent.map(({ energy, frames }, i) => ({
      energy: energy + b.spent[i].energy,
      frames: frames + b.spent[i].frames,
    })),
    ...firstFailures(a, b),
    profile: addProfiles(a.profile, b.profile),
  };
}

function firstFailures(a: Tally, b: Tally): Pick<Tally, "failingFrames" | "failingBits"> {
  const isFull = a.failingFrames[FAILING_FRAMES_KEPT - 1] < b.failingFrames[0];
  if (isFull || b.failingFrames.length === 0)
    return { failingFrames: a.failingFrames, failingBits: a.failingBits };
  const [frames, bits] = [
    [...a.failingFrames, ...b.failingFrames],
    [...a.failingBits, ...b.failingBits],
  ];
  const order = range(0, frames.length)
    .sort((i, j) => frames[i] - frames[j])
    .slice(0, FAILING_FRAMES_KEPT);
  return {
    failingFrames: order.map((i) => frames[i]),
    failingBits: bits.length === frames.length ? order.map((i) => bits[i]) : [],
  };
}
