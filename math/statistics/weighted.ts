import type { Interval } from "./intervals.js";
import { clopperPearson } from "./intervals.js";

/** Doubles whose exact sum is the value; the first is the nearest to it. So sums do not depend on their order. */
export type ExactSum = readonly number[];

/** What is kept of the terms weight·errors of some frames. */
export interface WeightedSum {
  readonly sum: ExactSum;
  readonly squares: ExactSum;
  readonly largest: number;
}

/** The sums are whole multiples of its inverse, 2^−400. */
const UNIT = 2 ** 400;

const exactSum = (terms: Iterable<number>): ExactSum => {
  let rest = 0n;
  for (const term of terms) rest += BigInt(Math.round(term * UNIT));
  const parts = [];
  do {
    parts.push(Number(rest) / UNIT);
    rest -= BigInt(Number(rest));
  } while (rest !== 0n);
  return parts;
};

export function weightedSumOf(terms: readonly number[]): WeightedSum {
  return {
    sum: exactSum(terms),
    squares: exactSum(terms.map((term) => term * term)),
    largest: terms.reduce((a, b) => Math.max(a, b), 0),
  };
}

export function addWeightedSums(a: WeightedSum, b: WeightedSum): WeightedSum {
  return {
    sum: exactSum([...a.sum, ...b.sum]),
    squares: exactSum([...a.squares, ...b.squares]),
    largest: Math.max(a.largest, b.largest),
  };
}

export interface Diagnosis {
  /** (Σx)²/Σx²: so many errors of equal weight would give the same precision. */
  readonly effectiveErrors: number;
  /** The heaviest frame's share of the sum. */
  readonly largestShare: number;
  readonly isTrusted: boolean;
}

export const FEWEST_EFFECTIVE_ERRORS = 40;
export const LARGEST_TRUSTED_SHARE = 0.1;

export function diagnosisOf({ sum: [sum], squares: [squares], largest }: WeightedSum): Diagnosis {
  const [effectiveErrors, largestShare] = squares > 0 ? [sum ** 2 / squares, largest / sum] : [0, 1];
  return {
    effectiveErrors,
    largestShare,
    isTrusted: effectiveErrors >= FEWEST_EFFECTIVE_ERRORS && largestShare <= LARGEST_TRUSTED_SHARE,
  };
}

/** So many trials for each event make Clopper-Pearson's interval that of a Poisson count. */
const MANY = 1e6;

/** The interval of a weighted sum of Poisson counts (Fay and Feuer). Its upper end allows for one more frame as heavy as any seen. */
export function weightedInterval({ sum: [sum], squares: [squares], largest }: WeightedSum): Interval {
  const end = (side: 0 | 1, total: number, spread: number): number => {
    const events = total ** 2 / spread;
    return total > 0 ? total * MANY * clopperPearson(events - side, events * MANY)[side] : 0;
  };
  return [end(0, sum, squares), end(1, sum + largest, squares + largest ** 2)];
}
