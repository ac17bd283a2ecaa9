// The widened distribution of one source. Its direction is uniform. Its power is the mean square of its numbers, and
// z = ln(power). With the true shape A, the shape a and the knee w, the density of z is
//
//   f(z) = c·exp(a·g(z))                             from w up, where g(z) = z − e^z
//   f(z) = c·exp(a·g(z) + (A − a)·(g(z) − g(w)))     below w
//
// Without a knee, that is a Gamma power of mean 1. A small a makes very weak and very strong powers common.
// Below the knee, f is in proportion to the true density. At a = A, f is the true density, wherever the knee is.
import gammainc from "@stdlib/math-base-special-gammainc";
import gammaln from "@stdlib/math-base-special-gammaln";

export interface Width {
  readonly shape: number;
  /** At most 0. */
  readonly knee: number;
}

/** So low that no power is ever below it. */
export const NO_KNEE = -1e4;

const WEAK_CHANCE = 1e-3;

/** True for a power that its true distribution falls below in under one frame of a thousand. */
export function isWeak(power: number, trueShape: number): boolean {
  return gammainc(trueShape * power, trueShape, true, false) < WEAK_CHANCE;
}

/** ln f(z) − ln c */
export function logDensity({ shape, knee }: Width, trueShape: number, z: number, power: number): number {
  const belowKnee = z < knee ? (trueShape - shape) * (z - power - knee + Math.exp(knee)) : 0;
  return shape * (z - power) + belowKnee;
}

/** ln c */
export function logConstant(width: Width, trueShape: number): number {
  const { shape, knee } = width;
  return logGammaConstant(shape) - Math.log(massAbove(shape, knee) + massBelow(width, trueShape, knee));
}

/** The chance that ln(power) is below z, as a function of z. */
export function distributionOf(width: Width, trueShape: number): (z: number) => number {
  const total = massAbove(width.shape, width.knee) + massBelow(width, trueShape, width.knee);
  return (z) =>
    z < width.knee ? massBelow(width, trueShape, z) / total : 1 - massAbove(width.shape, z) / total;
}

/** ln(a^a/Γ(a)), which is ln c without a knee. The two masses are integrals of f with that constant. */
const logGammaConstant = (shape: number): number => shape * Math.log(shape) - gammaln(shape);

/** For z ≥ w it is the regularised upper incomplete gamma function, Q(a, a·e^z). */
const massAbove = (shape: number, z: number): number => gammainc(shape * Math.exp(z), shape, true, true);

/** For z ≤ w it is f(z)·Σ x^k/(A·(A + 1)···(A + k)) over k ≥ 0, with x = A·e^z. */
function massBelow(width: Width, trueShape: number, z: number): number {
  const x = trueShape * Math.exp(z);
  let series = 0;
  for (let k = 1, term = 1 / trueShape; term > 1e-14 * series; term *= x / (trueShape + k++)) series += term;
  return series * Math.exp(logGammaConstant(width.shape) + logDensity(width, trueShape, z, Math.exp(z)));
}
