import type { Kernels } from "../../math/compiled/kernels.js";
import { sum } from "../../math/sequences.js";
import { weightedSumOf } from "../../math/statistics/weighted.js";
import type { Steps } from "../../math/steps.js";
import { Annealer, type Island, type IslandRequest, type LostFrame, partsOf } from "../engine/annealer.js";
import { keptFrames } from "../engine/drawn-frames.js";
import { KEPT_FRAMES } from "../engine/sampling.js";
import type { Counter, Plan } from "../graph/plan.js";
import { tallier } from "./tallier.js";
import type { Tally, WeightedCounts } from "./tally.js";

/** Each island also runs so many plain frames, for the other counters and the ledger. */
const PLAIN_FRAMES = 1024;

/** Returns the function that tallies one island, as the `frames` frames from `first` on. */
export function islandTallier(
  plan: Plan,
  counter: Counter,
  options: { seed: number; batchSize?: number; profile?: boolean },
  kernels: Kernels,
): (island: IslandRequest | Island, first: number, frames: number) => Steps<Tally> {
  const annealed = [counter, ...partsOf(plan, counter)].map(({ name }) => name);
  let annealer: Annealer | undefined;
  let tallyPlain: ReturnType<typeof tallier> | undefined;
  return function* (request, first, frames) {
    annealer ??= yield* Annealer.of(plan, counter, options.seed, kernels);
    tallyPlain ??= tallier(plan, options, kernels);
    const island = "lost" in request ? request : yield* annealer.island(request);
    const kept = keptFrames(island);
    const plainFrames = Math.min(PLAIN_FRAMES, frames - KEPT_FRAMES);
    const plain = tallyPlain(first + KEPT_FRAMES, plainFrames);

    const countsOf = (at: number): WeightedCounts => {
      const term = (errorsIn: (frame: LostFrame) => number): WeightedCounts["ber"] =>
        weightedSumOf([frames * sum(island.lost.map((frame) => frame.mass * errorsIn(frame)))]);
      const ber = term(({ values }) => values[at]);
      return {
        hits: kept.filter(({ values }) => values[at] !== 0).length || Number(ber.largest > 0),
        ber,
        fer: counter.shape.kind === "errors" ? term(({ values }) => Math.sign(values[at])) : ber,
        ser: term(({ symbols }) => symbols[at]),
      };
    };
    // A tally lists the frames that the graph's main counter lost.
    const main = annealed.indexOf(plan.counters[0].name);
    const failing = kept.flatMap(({ values }, i) =>
      values[main] > 0 ? { index: first + i, bits: Math.ceil(values[main]) } : [],
    );
    return {
      ...plain,
      frames,
      weight: plainFrames,
      counts: plan.counters.map(({ name }, i) =>
        annealed.includes(name) ? countsOf(annealed.indexOf(name)) : plain.counts[i],
      ),
      ...(main >= 0 && {
        failingFrames: failing.map(({ index }) => index),
        failingBits: failing.map(({ bits }) => bits),
      }),
    };
  };
}
