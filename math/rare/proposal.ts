import type { Random } from "../random/random-stream.js";

/**
 * The components q_j of a mixture proposal for one link's fade or noise. Component 0 is the true distribution p.
 * An `emphasis` says how readily each block of the word is brought towards an error.
 */
export interface Proposal {
  /** How many there are. */
  readonly components: number;
  /** Turns the draw from p in a slot of the batch into a draw from one component. */
  sample(slot: number, component: number, random: Random, emphasis?: readonly number[]): void;
  /** Writes q_j(x)/p(x) for every j, where x is what `sample` has just left in the slot. */
  likelihoodRatios(slot: number, ratios: Float64Array): void;
  /** In that frame: how near to an error each block of the word came, from 0 to 1. */
  nearErrors?(): Float32Array;
}

/** Has no component but p. */
export const TRUE_DISTRIBUTION: Proposal = { components: 1, sample: () => {}, likelihoodRatios: () => {} };

/** Beyond this many errors in a frame, e^errors would leave the range of a double. */
const MOST_ERRORS = 400;

/** 1, 2.9, 5.8, ...: means of a Poisson count. Each is about 1.4 standard deviations, 1.4·√mean, above the last. */
export function meanCounts(most: number): number[] {
  const counts = [];
  for (
    let count = 1;
    count <= Math.min(most, MOST_ERRORS);
    count += Math.max(1.4 * Math.sqrt(count) + 0.5, 0.3 * count)
  )
    counts.push(count);
  return counts;
}
