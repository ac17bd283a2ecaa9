// One run of sequential Monte Carlo (Del Moral, Doucet and Jasra, 2006). With f_k the density at stage k and s a frame's
// score, let Z_k = ∫ s·f_k. Then Z_0 is the mean score of independent frames, and Z_(k+1)/Z_k is the mean of f_(k+1)/f_k
// over frames drawn from s·f_k. The product of these means is an unbiased estimate of the true mean score.
import { range } from "../sequences.js";
import type { Steps } from "../steps.js";
import type { Chains } from "./chains.js";
import { type Effort, movesIn, type Schedule } from "./schedule.js";

/** At the true distribution, the chains are looked at so many times. */
const VISITS = 4;

/**
 * Returns the estimate of Z at each stage. Unless the last is 0, it calls `visit` some times with typical failed frames
 * on the tape. Its random numbers go by `index`.
 */
export function* anneal(
  chains: Chains,
  { draws, stages }: Schedule,
  effort: Effort,
  index: number,
  visit: () => void,
): Steps<number[]> {
  const estimates = stages.map(() => 0);
  chains.start(index, effort.chains, stages[0].widths);
  for (let draw = 0; draw < draws; draw++) yield void chains.draw();
  estimates[0] = chains.resample();

  const last = stages.length - 1;
  for (let k = 0; k < last && estimates[k] > 0; k++) {
    chains.beginStage(stages[k], stages[k + 1].widths);
    for (let move = movesIn(stages[k], effort); move > 0; move--) yield chains.move();
    estimates[k + 1] = estimates[k] * chains.resample();
  }
  if (estimates[last] === 0) return estimates;

  chains.beginStage(stages[last], stages[last].widths);
  for (const _ of range(0, VISITS)) {
    for (let move = movesIn(stages[last], effort) / VISITS; move > 0; move--) yield chains.move();
    chains.show();
    visit();
  }
  return estimates;
}
