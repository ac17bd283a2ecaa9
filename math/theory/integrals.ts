import erfc from "@stdlib/math-base-special-erfc";
import { range, sum } from "../sequences.js";

/** Q(x) */
export function gaussianTail(x: number): number {
  return erfc(x / Math.SQRT2) / 2;
}

/** The midpoint rule, which converges fast for the smooth integrands with flat ends that are used here. */
export function integrate(f: (x: number) => number, from: number, to: number, steps: number): number {
  const width = (to - from) / steps;
  let total = 0;
  for (let i = 0; i < steps; i++) total += f(from + (i + 0.5) * width);
  return total * width;
}

export function logFactorial(n: number): number {
  return sum(range(2, n + 1).map(Math.log));
}

/** E[f(g)] for the gain g = ‖h‖² of Nr combined Rayleigh branches, which is Gamma(Nr). It integrates over ln g. */
export function overRayleigh(f: (gain: number) => number, receivers: number): number {
  const normaliser = logFactorial(receivers - 1);
  const integrand = (u: number): number => f(Math.exp(u)) * Math.exp(receivers * u - Math.exp(u) - normaliser);
  const steps = Math.ceil(700 * Math.max(1, Math.sqrt(receivers / 64)));
  return integrate(integrand, -32, Math.log(2 * receivers + 50), steps);
}

/** The chance of each number of events, 0 to n, among n independent trials. */
export function binomialTerms(n: number, p: number): number[] {
  if (p <= 0 || p >= 1) return range(0, n + 1).map((j) => Number(j === (p <= 0 ? 0 : n)));
  let logChoose = 0;
  return range(0, n + 1).map((j) => {
    if (j > 0) logChoose += Math.log((n - j + 1) / j);
    return Math.exp(logChoose + j * Math.log(p) + (n - j) * Math.log1p(-p));
  });
}
