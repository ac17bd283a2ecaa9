import { lazy } from "../../math/lazy.js";
import { type BurstCounts, burstInterval, burstStandardError } from "../../math/statistics/intervals.js";
import { Z95 } from "../../math/statistics/line-fit.js";
import { type RatioSums, ratioInterval, ratioOf } from "../../math/statistics/ratio.js";
import { diagnosisOf } from "../../math/statistics/weighted.js";
import type { CounterSums, WeightedCounts } from "./tally.js";
import { burstCountsOf, type CounterShape, intervalOfWeighted, type Metric, unitsOf } from "./tally.js";

/** What a stop rule asks of a counter. The tests try a cheap one first, since an interval costs more than a small chunk. */
export interface Gauge {
  /** The frames found wrong; a mean finds none. */
  readonly errors: number;
  /** The frame error rate, or for a mean the one at which a BER would take as long to reach a precision. */
  readonly pace: number;
  isPrecise(precision: number): boolean;
  isSurelyUnder(floor: number): boolean;
}

/** Fewer say too little about their own variance. */
const ERRORS_FOR_PRECISION = 20;
const FRAMES_FOR_MEAN = 1024;

export function gaugeOf(counts: CounterSums, frames: number, shape: CounterShape, metric: Metric): Gauge {
  if ("hits" in counts) return weightedGauge(counts, frames, shape, metric);
  return "numerator" in counts
    ? meanGauge(counts, frames)
    : rateGauge(burstCountsOf(counts, frames, shape, metric));
}

/** Its errors are the effective ones, and it meets no rule while it cannot be trusted. */
function weightedGauge(counts: WeightedCounts, frames: number, shape: CounterShape, metric: Metric): Gauge {
  const sums = counts["name" in shape ? "fer" : metric];
  const { effectiveErrors, isTrusted } = diagnosisOf(sums);
  const [rate, interval] = [
    sums.sum[0] / (frames * unitsOf(shape, metric)),
    lazy(() => intervalOfWeighted(counts, frames, shape, metric)),
  ];
  return {
    errors: isTrusted ? effectiveErrors : 0,
    pace: frames > 0 ? Math.max(1, effectiveErrors) / frames : 1,
    isPrecise: (precision) =>
      isTrusted &&
      Z95 / Math.sqrt(effectiveErrors) < precision &&
      (interval()[1] - interval()[0]) / 2 < precision * rate,
    isSurelyUnder: (floor) => rate < floor && interval()[1] < floor,
  };
}

function rateGauge(counts: BurstCounts): Gauge {
  const { errors, frames, unitsPerFrame, bursts } = counts;
  const rate = errors / (frames * unitsPerFrame);
  return {
    errors: bursts,
    pace: frames > 0 ? bursts / frames : 1,
    isPrecise: (precision) => {
      if (bursts < ERRORS_FOR_PRECISION || !(Z95 * burstStandardError(counts) < precision * rate)) return false;
      const [lower, upper] = burstInterval(counts);
      return (upper - lower) / 2 < precision * rate;
    },
    isSurelyUnder: (floor) => rate < floor && burstInterval(counts)[1] < floor,
  };
}

function meanGauge(sums: RatioSums, frames: number): Gauge {
  const { value, standardError } = ratioOf(sums);
  return {
    errors: 0,
    pace: frames > 0 ? Math.min(1e6, 1.5 / (frames * (standardError / value) ** 2)) || 0 : 1,
    isPrecise: (precision) => {
      const margin = precision * Math.abs(value);
      if (frames < FRAMES_FOR_MEAN || !(Z95 * standardError < margin)) return false;
      const [lower, upper] = ratioInterval(sums, frames);
      return (upper - lower) / 2 < margin;
    },
    isSurelyUnder: () => false,
  };
}
