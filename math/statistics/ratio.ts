import type { Interval } from "./intervals.js";
import { Z95 } from "./line-fit.js";
import { addSamples, emptySample, type Sample } from "./sample.js";
import { unseenExcess } from "./tail.js";

/** The sums behind Σx / Σy. For a mean, y is 1 in every frame. */
export interface RatioSums {
  readonly numerator: Sample;
  readonly denominator: Sample;
  /** Σ x·y */
  products: number;
}

/** Two more events turn the normal interval of a count into nearly the exact one (Agresti and Coull). */
const EXTREME_FRAMES = 2;
/** −ln 0.025: so many events may be expected where none was seen. */
const UNSEEN_FRAMES = 3.69;

export const emptyRatio = (): RatioSums => ({
  numerator: emptySample(),
  denominator: emptySample(),
  products: 0,
});

export function addRatios(a: RatioSums, b: RatioSums): RatioSums {
  return {
    numerator: addSamples(a.numerator, b.numerator),
    denominator: addSamples(a.denominator, b.denominator),
    products: a.products + b.products,
  };
}

/** The ratio R, and its standard error √(Σ(x − R·y)²) / Σy, after `extra` more frames that hold x and y. */
export function ratioOf(
  { numerator, denominator, products }: RatioSums,
  extra = 0,
  x = 0,
  y = 0,
): { value: number; standardError: number } {
  const total = denominator.sum + extra * y;
  const value = (numerator.sum + extra * x) / total;
  const residual = numerator.squares - 2 * value * products + value ** 2 * denominator.squares;
  // What is left of a difference of large sums is only rounding.
  const spread = residual > 1e-12 * numerator.squares ? residual : 0;
  return { value, standardError: Math.sqrt(spread + extra * (x - value * y) ** 2) / Math.abs(total) };
}

/**
 * A 95% interval that holds for skewed and heavy-tailed values too. A run that has missed the rare extreme frames reads
 * wrong, and finds a small variance as well. So each end is that of a run with two more frames as extreme as any seen,
 * plus what the tail beyond them may hold. An end is infinite where the tail is so heavy that there may be no mean.
 */
export function ratioInterval(sums: RatioSums, frames: number): Interval {
  const { numerator, denominator } = sums;
  const { value } = ratioOf(sums);
  if (!Number.isFinite(value)) return [-Infinity, Infinity];
  const isConstant = ({ largest, least }: Sample): boolean => largest[0] === least[0];
  // Values that never varied say nothing of their spread, so an unseen one is taken to differ by 1, or by their size.
  const unseen = isConstant(numerator)
    ? (UNSEEN_FRAMES * Math.max(1, Math.abs(numerator.largest[0]))) / Math.abs(denominator.sum)
    : 0;

  const end = (side: 1 | -1): number => {
    const raising = side * Math.sign(denominator.sum);
    const xs = raising > 0 ? numerator.largest : numerator.least;
    const ys = raising * value > 0 ? denominator.least : denominator.largest;
    const worst = ratioOf(sums, EXTREME_FRAMES, xs[0], ys[0]);
    const beyond =
      (unseenExcess(xs, frames) + (value && Math.abs(value) * unseenExcess(ys, frames))) /
      Math.abs(denominator.sum);
    const reach = Math.max(0, side * (worst.value - value)) + Z95 * worst.standardError + beyond + unseen;
    return value + side * (Number.isNaN(reach) ? Infinity : reach);
  };
  const isPositive = numerator.least[0] >= 0 && denominator.least[0] >= 0;
  return [Math.max(isPositive ? 0 : -Infinity, end(-1)), end(1)];
}
