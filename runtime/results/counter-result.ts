import type { Interval } from "../../math/statistics/intervals.js";
import { burstInterval, clopperPearson } from "../../math/statistics/intervals.js";
import type { RatioSums } from "../../math/statistics/ratio.js";
import { ratioInterval, ratioOf } from "../../math/statistics/ratio.js";
import type { Diagnosis, WeightedSum } from "../../math/statistics/weighted.js";
import type { ErrorsShape, StatisticName } from "../block/shapes.js";
import type { Counts, Metric, WeightedCounts } from "../sweep/tally.js";
import { type Counted, weightedRate } from "../sweep/weighted-rate.js";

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
  /** At a weighted point, where the errors above are sums of weights. */
  readonly weighted?: WeightedResult;
}

/** How far each rate of a weighted point can be trusted, and its sums. The rate of a flag has only `fer`. */
export interface WeightedResult extends Readonly<Partial<Record<Metric, Diagnosis & WeightedSum>>> {
  /** The frames that failed, whatever their weights. */
  readonly hits: number;
}

/** The result of a rate-counter, a mean-counter or a ratio-counter. */
export interface StatisticResult extends StatisticName {
  /** Null only while a ratio's denominator is 0. */
  readonly mean: number | null;
  /** An end is infinite where the values' tail is so heavy that they may have no mean. */
  readonly interval: Interval;
  /** For a rate: the frames in which its flag was raised. For an annealed mean: the sum of its values. */
  readonly events?: number;
  /** For the others. */
  readonly sums?: RatioSums;
  readonly weighted?: WeightedResult;
}

/** A counter of errors has the first kind's members, and any other counter the second's; `isStatistic` tells which. */
export type AnyCounterResult = CounterResult & Partial<StatisticResult>;

export function isStatistic(result: AnyCounterResult): result is CounterResult & StatisticResult {
  return result.form !== undefined;
}

export function statisticResult(
  name: StatisticName,
  counts: Counts | RatioSums,
  frames: number,
): StatisticResult {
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

export function counterResult(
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

export function weightedResult(counted: Counted, counter: number): CounterResult | StatisticResult {
  const [{ frames }, { shape }] = [counted.tally, counted.counters[counter]];
  const counts = counted.tally.counts[counter] as WeightedCounts;
  const rateOf = (metric: Metric): number | null => weightedRate(counted, counter, metric).rate || null;
  const intervalOf = (metric: Metric): Interval => weightedRate(counted, counter, metric).interval();
  const diagnosed = (metric: Metric): Diagnosis & WeightedSum => {
    const { effectiveErrors, largestShare, isTrusted } = weightedRate(counted, counter, metric);
    const { sum, squares, largest } = counts[metric];
    return { effectiveErrors, largestShare, isTrusted, sum, squares, largest };
  };
  const { hits, ber, fer, ser } = counts;
  if ("name" in shape)
    return {
      ...shape.name,
      mean: rateOf("fer") ?? 0,
      interval: intervalOf("fer"),
      events: fer.sum[0],
      weighted: { hits, fer: diagnosed("fer") },
    };
  return {
    bits: frames * shape.bits,
    bitErrors: ber.sum[0],
    squaredBitErrors: ber.squares[0],
    frameErrors: fer.sum[0],
    ber: rateOf("ber"),
    berInterval: intervalOf("ber"),
    fer: rateOf("fer"),
    ferInterval: intervalOf("fer"),
    ...(shape.symbols > 0 && {
      symbols: frames * shape.symbols,
      symbolErrors: ser.sum[0],
      squaredSymbolErrors: ser.squares[0],
      ser: rateOf("ser"),
      serInterval: intervalOf("ser"),
    }),
    weighted: {
      hits,
      ber: diagnosed("ber"),
      fer: diagnosed("fer"),
      ser: shape.symbols > 0 ? diagnosed("ser") : undefined,
    },
  };
}

/** For a weighted rate: how far it can be trusted. */
export function diagnosisIn(
  result: Pick<StatisticResult, "weighted"> | undefined,
  metric: Metric = "ber",
): Diagnosis | undefined {
  return result?.weighted?.[metric] ?? result?.weighted?.fer;
}

/** False for a weighted rate that rests on too few frames, or was not confirmed. With no failure at all, its upper bound still holds. */
export function isTrusted(result: Pick<StatisticResult, "weighted"> | undefined, metric?: Metric): boolean {
  return !result?.weighted?.hits || diagnosisIn(result, metric)?.isTrusted === true;
}
