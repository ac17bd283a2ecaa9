// What the sums of a point under --rare say of a rate, and whether it can be trusted.
import { PLAIN_SHARE } from "../../math/rare/mixture.js";
import { clopperPearson, type Interval } from "../../math/statistics/intervals.js";
import { islandDiagnosis, islandInterval } from "../../math/statistics/islands.js";
import { type Diagnosis, diagnosisOf, weightedInterval } from "../../math/statistics/weighted.js";
import { isSought, type Sampling } from "../engine/sampling.js";
import { type CounterShape, type Metric, type Tally, unitsOf, type WeightedCounts } from "./tally.js";

/** A point's counters, and what its frames gave. */
export interface Counted {
  readonly counters: readonly { readonly name: string; readonly shape: CounterShape }[];
  readonly tally: Tally;
  readonly sampling?: Sampling;
}

export interface WeightedRate extends Diagnosis {
  readonly rate: number;
  /** True if its own sums are many and even. To be trusted, it must also be confirmed. */
  readonly isSteady: boolean;
  /** One that cannot be trusted may have missed anything that plain frames would, unless it is `takenOnTrust`. */
  interval(takenOnTrust?: boolean): Interval;
}

/** The check may overlook a twentieth of the failures. That is little only for a part with this much of them. */
const LEAST_PART = 0.25;
/** No weight exceeds 10, so a sum of weights this large cannot hide a tenth as much again. It needs no check. */
const COMMON_FAILURES = 400;

/** The frames behind a counter that has no weights. At an annealed point, those are the islands' plain frames. */
export function plainFramesIn(
  { frames, weight }: Pick<Tally, "frames" | "weight">,
  sampling?: Sampling,
): number {
  return sampling?.annealing ? (weight ?? 0) : frames;
}

export function weightedRate(counted: Counted, counter: number, asked: Metric): WeightedRate {
  const { tally, sampling } = counted;
  const { shape } = counted.counters[counter];
  const metric = "name" in shape ? "fer" : asked;
  const sums = (tally.counts[counter] as WeightedCounts)[metric];
  const units = tally.frames * unitsOf(shape, metric);
  const islands = sampling?.annealing && tally.frames / sampling.annealing.islandFrames;

  const diagnosis = islands === undefined ? diagnosisOf(sums) : islandDiagnosis(sums, islands);
  const isTrusted = diagnosis.isTrusted && isChecked(counted, counter, metric);
  const interval = (takenOnTrust = isTrusted): Interval => {
    if (tally.frames === 0) return [0, 1];
    const [lower, upper] = islands === undefined ? weightedInterval(sums) : islandInterval(sums, islands);
    const unseen = takenOnTrust
      ? 0
      : clopperPearson(0, plainFramesIn(tally, sampling))[1] / (islands === undefined ? PLAIN_SHARE : 1);
    return [lower / units, Math.min(1, (upper < Infinity ? upper : sums.sum[0]) / units + unseen)];
  };
  return { ...diagnosis, rate: sums.sum[0] / units, isSteady: diagnosis.isTrusted, isTrusted, interval };
}

function isChecked({ counters, tally, sampling }: Counted, counter: number, metric: Metric): boolean {
  // Results of release 0.4.0 keep the marks that they had. Their file warns instead.
  if (!sampling?.method) return true;
  const sumOf = (index: number, of: Metric): number => (tally.counts[index] as WeightedCounts)[of].sum[0];
  if (sampling.law && sumOf(counter, "fer") >= COMMON_FAILURES) return true;
  if (!sampling.isConfirmed || tally.frames < (sampling.fewestFrames ?? 0)) return false;
  const whole = counters.findIndex(({ name }) => name === sampling.counter);
  return (
    isSought(counters[counter].name, sampling) && sumOf(counter, metric) >= LEAST_PART * sumOf(whole, metric)
  );
}
