import {
  burstInterval,
  burstStandardError,
  clopperPearson,
  type Interval,
} from "../../math/statistics/intervals.js";
import type { ErrorsShape, SnrConvention } from "../block/shapes.js";
import type { Assignments } from "../graph/selection.js";
import type { Bundle } from "../graph/sources.js";
import type { Point } from "./point.js";
import type { StopReason } from "./stop-rule.js";
import type { Counts, Tally } from "./tally.js";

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

export interface PointResult {
  readonly variants: readonly string[];
  readonly values: Assignments;
  readonly frames: number;
  readonly stop: StopReason | "unfinished";
  readonly counters: Readonly<Record<string, CounterResult>>;
  readonly snrPer: readonly SnrConvention[];
  readonly hash: string;
  /** The frames counted, each range from its first frame to just past its last. */
  readonly ranges: readonly (readonly [number, number])[];
  readonly failingFrames: readonly number[];
}

export interface Results {
  readonly version: typeof RESULTS_VERSION;
  readonly release: string;
  readonly seed: number;
  readonly points: readonly PointResult[];
  readonly graph: Bundle & {
    readonly name: string;
    readonly title: string;
    readonly set: Assignments;
    readonly hash: string;
  };
}

export function pointResult(
  { variants, values, snrPer, hash, counters }: Point,
  tally: Tally,
  stop?: StopReason,
): PointResult {
  const { frames, counts, failingFrames } = tally;
  const results = counters.map(({ name, shape }, i) => [name, counterResult(shape, counts[i], frames)]);
  return {
    variants,
    values,
    frames,
    stop: stop ?? "unfinished",
    counters: Object.fromEntries(results),
    snrPer,
    hash,
    ranges: frames > 0 ? [[0, frames]] : [],
    failingFrames,
  };
}

export function berStandardError({ frames, counters: { total } }: PointResult): number {
  return burstStandardError({
    frames,
    unitsPerFrame: total.bits / frames,
    errors: total.bitErrors,
    squaredErrors: total.squaredBitErrors,
  });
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
    frames > 0 ? burstInterval({ frames, unitsPerFrame, errors, squaredErrors }) : [0, 1];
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
