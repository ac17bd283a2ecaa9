import {
  burstInterval,
  burstStandardError,
  clopperPearson,
  type Interval,
} from "../../math/statistics/intervals.js";
import { type RatioSums, ratioInterval, ratioOf } from "../../math/statistics/ratio.js";
import type { ErrorsShape, SnrConvention, StatisticName } from "../block/shapes.js";
import { type Airtime, measuredSpending, type Occasional, type Spending } from "../graph/airtime.js";
import type { Assignments } from "../graph/selection.js";
import type { StopReason } from "../sweep/stop-rule.js";
import type { CounterShape, Counts, Metric, Tally } from "../sweep/tally.js";
import type { Experiment } from "./experiment.js";

export const RESULTS_VERSION = 2;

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

/** The result of a rate-counter, a mean-counter or a ratio-counter. */
export interface StatisticResult extends StatisticName {
  /** Null only while a ratio's denominator is 0. */
  readonly mean: number | null;
  /** An end is infinite where the values' tail is so heavy that they may have no mean. */
  readonly interval: Interval;
  /** For a rate: the frames in which its flag was raised. */
  readonly events?: number;
  /** For the others. */
  readonly sums?: RatioSums;
}

/** A counter of errors has the first kind's members, and any other counter the second's; `isStatistic` tells which. */
export type AnyCounterResult = CounterResult & Partial<StatisticResult>;

export function isStatistic(result: AnyCounterResult): result is CounterResult & StatisticResult {
  return result.form !== undefined;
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
  readonly counters: Readonly<Record<string, AnyCounterResult>>;
  readonly snrPer: readonly SnrConvention[];
  /** Each channel's noise density and SNR. Release 0.1.0 wrote neither these nor the ledger. */
  readonly n0?: Readonly<Record<string, number>>;
  readonly snrs?: Readonly<Record<string, number>>;
  readonly ledger?: Spending;
  /** Where senders fall silent or rounds end early: what the ledger was measured from. */
  readonly airtime?: Airtime;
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
  /** Version 1 had only counters of errors. */
  readonly version: 1 | typeof RESULTS_VERSION;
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

/** What a point counts. */
interface Counted {
  readonly counters: readonly { readonly name: string; readonly shape: CounterShape }[];
  readonly ledger?: Spending;
  readonly occasional: readonly Occasional[];
}

export function shardSpan({ index, count, frames }: Shard): FrameSpan {
  const boundary = (shards: number): number => Number((BigInt(frames) * BigInt(shards)) / BigInt(count));
  return [boundary(index - 1), boundary(index)];
}

export function countedResult(
  { counters, ledger, occasional }: Counted,
  { frames, counts, spent, failingFrames }: Tally,
): Pick<PointResult, "frames" | "counters" | "failingFrames" | "ledger" | "airtime"> {
  const results = counters.map(({ name, shape }, i) => [
    name,
    "name" in shape
      ? statisticResult(shape.name, counts[i], frames)
      : counterResult(shape, counts[i] as Counts, frames),
  ]);
  const transmissions = occasional.map((each, i) => ({ ...each, spent: spent[i] }));
  const airtime = ledger && transmissions.length > 0 ? { nominal: ledger, transmissions } : undefined;
  return {
    frames,
    counters: Object.fromEntries(results),
    failingFrames,
    ledger: airtime ? measuredSpending(airtime, frames) : ledger,
    airtime,
  };
}

export function countedIn({ counters, frames, ledger, airtime }: PointResult): Counted {
  return {
    counters: Object.entries(counters).map(([name, { bits, symbols = 0, form, label, unit }]) => ({
      name,
      shape: form
        ? { name: { form, label, unit } }
        : { bits: bits / frames || 0, symbols: symbols / frames || 0 },
    })),
    ledger: airtime?.nominal ?? ledger,
    occasional: airtime?.transmissions ?? [],
  };
}

/** The sums behind a result, in the order of the given counters. */
export function tallyOf(
  { frames, counters, airtime, failingFrames }: PointResult,
  names: readonly string[],
): Tally {
  const counts = names.map((name): Counts | RatioSums => {
    const {
      sums,
      events = 0,
      frameErrors = events,
      bitErrors = events,
      squaredBitErrors = events,
      symbolErrors = 0,
      squaredSymbolErrors = 0,
    } = counters[name];
    return sums ?? { frameErrors, bitErrors, squaredBitErrors, symbolErrors, squaredSymbolErrors };
  });
  return { frames, counts, spent: airtime?.transmissions.map(({ spent }) => spent) ?? [], failingFrames };
}

/** The counter that a point is shown by, unless another is asked for. */
export function mainCounterOf({ curves }: Pick<Results, "curves">, { curve, counters }: PointResult): string {
  const names = Object.keys(counters);
  return (
    curves[curve]?.counter ??
    (names.includes("total") ? "total" : (names.find((name) => isStatistic(counters[name])) ?? names[0]))
  );
}

function statisticResult(name: StatisticName, counts: Counts | RatioSums, frames: number): StatisticResult {
  if (!("numerator" in counts)) {
    const events = counts.frameErrors;
    return { ...name, mean: events / frames || 0, interval: clopperPearson(events, frames), events };
  }
  // Shards add up in another order than one run does, which changes the last digits.
  const rounded = (value: number): number => Number(value.toPrecision(10));
  const [{ value }, [lower, upper]] = [ratioOf(counts), ratioInterval(counts, frames)];
  return {
    ...name,
    mean: Number.isFinite(value) ? rounded(value) : null,
    interval: [rounded(lower), rounded(upper)],
    sums: counts,
  };
}

/** From the variance between frames. */
export function standardErrorOf(
  { frames, counters }: PointResult,
  metric: Metric = "ber",
  counter = "total",
): number {
  const { sums, events } = counters[counter];
  if (sums) return ratioOf(sums).standardError;
  if (events !== undefined)
    return burstStandardError({ frames, unitsPerFrame: 1, errors: events, squaredErrors: events });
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
