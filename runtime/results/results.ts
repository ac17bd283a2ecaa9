import {
  burstInterval,
  burstStandardError,
  clopperPearson,
  type Interval,
} from "../../math/statistics/intervals.js";
import type { ErrorsShape, SnrConvention } from "../block/shapes.js";
import type { Assignments } from "../graph/selection.js";
import type { Spending } from "../sweep/point.js";
import type { StopReason } from "../sweep/stop-rule.js";
import type { Counts, Metric, Tally } from "../sweep/tally.js";
import type { Experiment } from "./experiment.js";

export const RESULTS_VERSION = 1;

/** A rate is null where no error was seen: only the upper end of its 95% interval is known then. */
export interface CounterResult {
  readonly bits: number;
  readonly bitErrors: number;
  readonly squaredBitErrors: number;
  readonly frameErrors: number;
  readonly ber: number | null;
  readonly berInterval: Interval;
  readonly fer: number | null;
  readonly ferInterval: Interval;
  /** Only from a counter of symbols. */
  readonly symbols?: number;
  readonly symbolErrors?: number;
  readonly squaredSymbolErrors?: number;
  readonly ser?: number | null;
  readonly serInterval?: Interval;
}

/** From a first frame to just past the last. */
export type FrameSpan = readonly [start: number, end: number];

export interface PointResult {
  /** An index into `curves`. */
  readonly curve: number;
  readonly variants: readonly string[];
  readonly values: Assignments;
  readonly frames: number;
  readonly stop: StopReason | "unfinished";
  /** Kept only under a time limit. */
  readonly seconds?: number;
  readonly counters: Readonly<Record<string, CounterResult>>;
  readonly snrPer: readonly SnrConvention[];
  /** Each channel's noise density and SNR. Release 0.1.0 wrote neither these nor the ledger. */
  readonly n0?: Readonly<Record<string, number>>;
  readonly snrs?: Readonly<Record<string, number>>;
  readonly ledger?: Spending;
  /** Of everything that the counts depend on, but for the seed and the release. */
  readonly hash: string;
  readonly ranges: readonly FrameSpan[];
  readonly failingFrames: readonly number[];
}

/** Share `index` of `count`, from 1, of each point's `frames` frames. */
export interface Shard {
  readonly index: number;
  readonly count: number;
  readonly frames: number;
}

export interface Results extends Experiment {
  readonly version: typeof RESULTS_VERSION;
  readonly release: string;
  readonly seed: number;
  readonly title: string;
  readonly hash?: string;
  readonly shard?: Shard;
  /** In a merge with shards missing: the split that it is part of. */
  readonly mergeOf?: Omit<Shard, "index">;
  /** What may mislead, each with its place and mend. */
  readonly warnings?: readonly string[];
  readonly points: readonly PointResult[];
}

type CounterShape = { readonly name: string; readonly shape: Pick<ErrorsShape, "bits" | "symbols"> };

export function shardSpan({ index, count, frames }: Shard): FrameSpan {
  const boundary = (shards: number): number => Number((BigInt(frames) * BigInt(shards)) / BigInt(count));
  return [boundary(index - 1), boundary(index)];
}

export function countedResult(
  shapes: readonly CounterShape[],
  { frames, counts, failingFrames }: Tally,
): Pick<PointResult, "frames" | "counters" | "failingFrames"> {
  return {
    frames,
    counters: Object.fromEntries(
      shapes.map(({ name, shape }, i) => [name, counterResult(shape, counts[i], frames)]),
    ),
    failingFrames,
  };
}

export function counterShapesOf({ counters, frames }: PointResult): CounterShape[] {
  return Object.entries(counters).map(([name, { bits, symbols = 0 }]) => ({
    name,
    shape: { bits: bits / frames || 0, symbols: symbols / frames || 0 },
  }));
}

/** The sums behind a result, in the order of the given counters. */
export function tallyOf({ frames, counters, failingFrames }: PointResult, names: readonly string[]): Tally {
  const counts = names.map((name): Counts => {
    const {
      frameErrors,
      bitErrors,
      squaredBitErrors,
      symbolErrors = 0,
      squaredSymbolErrors = 0,
    } = counters[name];
    return { frameErrors, bitErrors, squaredBitErrors, symbolErrors, squaredSymbolErrors };
  });
  return { frames, counts, failingFrames };
}

/** From the variance between frames. */
export function standardErrorOf(
  { frames, counters }: PointResult,
  metric: Metric = "ber",
  counter = "total",
): number {
  const {
    bits,
    bitErrors,
    squaredBitErrors,
    frameErrors,
    symbols = 0,
    symbolErrors = 0,
    squaredSymbolErrors = 0,
  } = counters[counter];
  const [units, errors, squaredErrors] = {
    ber: [bits, bitErrors, squaredBitErrors],
    fer: [frames, frameErrors, frameErrors],
    ser: [symbols, symbolErrors, squaredSymbolErrors],
  }[metric];
  return burstStandardError({ frames, unitsPerFrame: units / frames, errors, squaredErrors });
}

function counterResult(
  shape: Pick<ErrorsShape, "bits" | "symbols">,
  counts: Counts,
  frames: number,
): CounterResult {
  const { frameErrors, bitErrors, squaredBitErrors, symbolErrors, squaredSymbolErrors } = counts;
  const rate = (errors: number, unitsPerFrame: number): number | null =>
    errors > 0 ? errors / (frames * unitsPerFrame) : null;
  const interval = (errors: number, squaredErrors: number, unitsPerFrame: number): Interval =>
    frames > 0 ? burstInterval({ frames, unitsPerFrame, bursts: frameErrors, errors, squaredErrors }) : [0, 1];
  return {
    bits: frames * shape.bits,
    bitErrors,
    squaredBitErrors,
    frameErrors,
    ber: rate(bitErrors, shape.bits),
    berInterval: interval(bitErrors, squaredBitErrors, shape.bits),
    fer: rate(frameErrors, 1),
    ferInterval: clopperPearson(frameErrors, frames),
    ...(shape.symbols > 0 && {
      symbols: frames * shape.symbols,
      symbolErrors,
      squaredSymbolErrors,
      ser: rate(symbolErrors, shape.symbols),
      serInterval: interval(symbolErrors, squaredSymbolErrors, shape.symbols),
    }),
  };
}
