// The islands of annealing are independent and unbiased, so their spread gives the interval.
import tQuantile from "@stdlib/stats-base-dists-t-quantile";
import type { Interval } from "./intervals.js";
import { Z95 } from "./line-fit.js";
import type { Diagnosis, WeightedSum } from "./weighted.js";

export const FEWEST_ISLANDS = 8;
/** Islands that read low are common and those that read high are rare, so one that stands out is a warning. */
const LARGEST_SHARE = 0.25;
const FEWEST_EFFECTIVE_ERRORS = 25;

/** Student's 95% half-width, over the mean: t·s/(mean·√n). */
function relativeMargin({ sum: [sum], squares: [squares] }: WeightedSum, islands: number): number {
  if (islands < 2 || !(sum > 0)) return Infinity;
  const relativeVariance = Math.max(1e-12, ((islands * squares) / sum ** 2 - 1) / (islands - 1));
  return tQuantile(0.975, islands - 1) * Math.sqrt(relativeVariance);
}

/** The sums have one term for each island. The effective errors are those that would give the same margin. */
export function islandDiagnosis(sums: WeightedSum, islands: number): Diagnosis {
  const effectiveErrors = (Z95 / relativeMargin(sums, islands)) ** 2;
  const largestShare = sums.largest / sums.sum[0] || 1;
  return {
    effectiveErrors,
    largestShare,
    isTrusted:
      islands >= FEWEST_ISLANDS && effectiveErrors >= FEWEST_EFFECTIVE_ERRORS && largestShare <= LARGEST_SHARE,
  };
}

/** Of their sum. The islands lean to the right, so its upper end is further away: sum/(1 ± margin). */
export function islandInterval(sums: WeightedSum, islands: number): Interval {
  const [sum, margin] = [sums.sum[0], relativeMargin(sums, islands)];
  return [sum / (1 + margin), margin < 1 ? sum / (1 - margin) : Infinity];
}
