import { type BurstCounts, burstInterval, burstStandardError } from "../../math/statistics/intervals.js";
import { Z95 } from "../../math/statistics/line-fit.js";
import { type RatioSums, ratioInterval, ratioOf } from "../../math/statistics/ratio.js";
import { burstCountsOf, type Metric } from "./tally.js";
import { type Counted, plainFramesIn, weightedRate } from "./weighted-rate.js";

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

export function gaugeOf(counted: Counted, counter: number, metric: Metric): Gauge {
  const [counts, { shape }] = [counted.tally.counts[counter], counted.counters[counter]];
  if ("hits" in counts) return weightedGauge(counted, counter, metric);
  const frames = plainFramesIn(counted.tally, counted.sampling);
  return "numerator" in counts
    ? meanGauge(counts, frames)
    : rateGauge(burstCountsOf(counts, frames, shape, metric));
}

/** Its errors are the effective ones, and it meets no rule while its own sums are too few or too uneven. */
function weightedGauge(counted: Counted, counter: number, metric: Metric): Gauge {
  const { frames } = counted.tally;
  const { rate, effectiveErrors, isSteady, interval } = weightedRate(counted, counter, metric);
  return {
    errors: isSteady ? effectiveErrors : 0,
    pace: frames > 0 ? Math.max(1, effectiveErrors) / frames : 1,
    isPrecise: (precision) => {
      if (!isSteady || !(Z95 / Math.sqrt(effectiveErrors) < precision)) return false;
      const [lower, upper] = interval(true);
      return (upper - lower) / 2 < precision * rate;
    },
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
