import { bestChoice } from "../../math/design/best.js";
import type { Choice, DesignProblem } from "../../math/design/problem.js";
import { seededRandom } from "../../math/random/random-stream.js";
import { param } from "../toolkit.js";

export const searchParameter = param.choice("", ["best", "random"]);
export const choiceSeedParameter = param
  .integer('The seed of a "random" choice.', { minimum: 0 })
  .default(1)
  .usedOnly('by a "random" choice', (settings) => Object.values(settings).includes("random"));

/** What `linkflow design` gives for the method of the same name. */
export function searched(problem: DesignProblem, method: "best" | "random", seed: number): Choice {
  return method === "best" ? bestChoice(problem) : problem.randomChoice(seededRandom(seed, "choice"));
}
