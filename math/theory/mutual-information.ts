import { range, sum } from "../sequences.js";

const STEP = 0.02;
const NODES = range(-450, 451).map((i) => i * STEP);

/** Ten Brink's J(σ): the information about a bit in an LLR that is N(±σ²/2, σ²). */
export function gaussianInformation(sigma: number): number {
  const loss = (llr: number): number => Math.max(0, -llr) + Math.log1p(Math.exp(-Math.abs(llr)));
  const terms = NODES.map((z) => Math.exp((-z * z) / 2) * loss((sigma * sigma) / 2 + sigma * z));
  return 1 - (sum(terms) * STEP) / Math.sqrt(2 * Math.PI) / Math.LN2;
}

/** J⁻¹, by bisection. */
export function sigmaOfInformation(information: number): number {
  let [low, high] = [0, 20];
  while (information > 0 && high - low > 1e-9) {
    const middle = (low + high) / 2;
    if (gaussianInformation(middle) < information) low = middle;
    else high = middle;
  }
  return low;
}
