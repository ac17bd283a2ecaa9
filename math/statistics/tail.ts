import { range, sum } from "../sequences.js";
import { Z95 } from "./line-fit.js";

const FEWEST_EXCESSES = 10;

/**
 * What a frame beyond the most extreme one seen would add to a sum, at worst; infinite if the values may have no mean.
 * `extremes` run from the most extreme inwards, among `count` values.
 *
 * The excesses over a high threshold follow a generalised Pareto law of shape ξ and scale σ (Pickands). Beyond the
 * largest excess e the mean excess is (σ + ξ·e)/(1 − ξ), which is taken at the upper end of ξ's 95% interval.
 */
export function unseenExcess(extremes: readonly number[], count: number): number {
  const tail = extremes.slice(0, Math.ceil(count / 5));
  const threshold = tail[tail.length - 1];
  const excesses = tail.map((value) => Math.abs(value - threshold)).filter(Boolean);
  // A count takes so few values that it has no tail to fit.
  if (new Set(excesses).size < FEWEST_EXCESSES) return 0;
  const { shape, scale } = fitPareto(excesses);
  const worst = shape + (Z95 * (1 + Math.max(0, shape))) / Math.sqrt(excesses.length);
  return worst >= 1 ? Infinity : Math.max(0, scale + worst * excesses[0]) / (1 - worst);
}

/** Zhang and Stephens, 2009: the mean of θ = ξ/σ over a grid, weighted by its profile likelihood. Largest excess first. */
function fitPareto(excesses: readonly number[]): { shape: number; scale: number } {
  const { length } = excesses;
  const [points, quartile] = [30 + Math.floor(Math.sqrt(length)), excesses[length - Math.round(length / 4)]];
  const shapeAt = (theta: number): number => sum(excesses.map((excess) => Math.log1p(theta * excess))) / length;
  const grid = range(1, points + 1).map(
    (j) => (Math.sqrt(points / (j - 0.5)) - 1) / (3 * quartile) - 1 / excesses[0],
  );
  const likelihoods = grid.map(
    (theta) => length * (Math.log(theta / shapeAt(theta)) - shapeAt(theta) - 1) || -Infinity,
  );
  const best = Math.max(...likelihoods);
  const weights = likelihoods.map((likelihood) => Math.exp(likelihood - best));
  const theta = sum(grid.map((value, j) => value * weights[j])) / sum(weights);
  return { shape: shapeAt(theta), scale: shapeAt(theta) / theta };
}
