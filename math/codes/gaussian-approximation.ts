import { range } from "../sequences.js";
import { requirePolarLength } from "./polar.js";

/**
 * Positions by reliability under the Gaussian approximation, for BPSK at the given Es/N0 in dB. An LLR of mean μ splits
 * into φ⁻¹(1 − (1 − φ(μ))²) and 2μ, where φ(μ) = 1 − E[tanh(L/2)] is taken from Chung, Richardson and Urbanke's fit.
 */
export function gaussianReliabilityOrder(n: number, designSnr: number): number[] {
  requirePolarLength(n);
  // The usual fit exceeds 1 near zero, where 1 − φ tends to μ/2.
  const logPhi = (mean: number): number =>
    mean < 0.2
      ? Math.log1p(-mean / 2 + (mean * mean) / 4.4)
      : mean < 14.394
        ? 0.0218 - 0.4527 * mean ** 0.86
        : Math.log(Math.sqrt(Math.PI / mean) * (1 - 10 / (7 * mean))) - mean / 4;
  const worse = (mean: number): number => {
    if (mean < 0.01) return (mean * mean) / 2;
    const target = logPhi(mean) + Math.log(2 - Math.exp(logPhi(mean)));
    let [low, high] = [0, mean];
    for (let step = 0; step < 50; step++) {
      const middle = (low + high) / 2;
      if (logPhi(middle) > target) low = middle;
      else high = middle;
    }
    return high;
  };
  let means = [4 * 10 ** (designSnr / 10)];
  while (means.length < n) means = means.flatMap((mean) => [worse(mean), 2 * mean]);
  return range(0, n).sort((a, b) => means[a] - means[b] || a - b);
}
