import type { Random } from "../random/random-stream.js";

/** Ways to draw a link's fade or its noise other than by its true law, which is way 0. */
export interface Bias {
  readonly ways: number;
  /** Turns the plain draw in a slot of the batch into one of that way. Then writes q/p of the result under every way. */
  apply(slot: number, way: number, random: Random, ratios: Float64Array, emphasis?: readonly number[]): void;
  /** In the last frame: how near to an error each block of the word came, from 0 to 1. */
  nearErrors?(): Float32Array;
}

export const NO_BIAS: Bias = { ways: 1, apply: () => {} };

/** Beyond this many errors in a frame, e^errors would leave the range of a double. */
const MOST_ERRORS = 400;

/** 1, 2.9, 5.8, ...: means of a count, each about 1.4 standard deviations from the last. */
export function countLadder(most: number): number[] {
  const counts = [];
  for (
    let count = 1;
    count <= Math.min(most, MOST_ERRORS);
    count += Math.max(1.4 * Math.sqrt(count) + 0.5, 0.3 * count)
  )
    counts.push(count);
  return counts;
}
