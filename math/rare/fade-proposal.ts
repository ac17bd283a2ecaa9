import type { DrawnFade } from "../channel/fading.js";
import type { FadeRequest } from "../channel/impairments.js";
import { range } from "../sequences.js";
import type { Competitors } from "./competitors.js";
import type { TiltFamily } from "./fade-tilts.js";
import { columnTilts, directionTilts, waveTilts, wholeTilts } from "./fade-tilts.js";
import { Gains } from "./gains.js";
import type { Proposal } from "./proposal.js";
import { meanCounts, TRUE_DISTRIBUTION } from "./proposal.js";

/** Directions are tried after this many tilts of all of H. */
const DEPTH_BEFORE_DIRECTION = 4;
const MOST_LABELS_FOR_DIRECTIONS = 256;
/** Of many fades in a frame, none is made deeper than this share of N0. */
const DEEPEST_OF_MANY = 1e-3;

/** Deepens a fade as it was drawn. Directions need the `competitors` of the signal that will meet it. */
export function fadeProposal(
  { output, paths, senders = 1 }: FadeRequest,
  { fading, weights }: DrawnFade,
  alsoStrong: boolean,
  competitors?: Competitors,
): Proposal {
  if (fading.riceFactor === Infinity) return TRUE_DISTRIBUTION;
  const gains = new Gains(output, paths, senders, fading.coherence);
  if (weights) return tiltProposal(waveTilts(gains, fading, weights, { alsoStrong }));
  const fades = Math.ceil(gains.uses / gains.held);
  const leastPower =
    fades > 1 && competitors
      ? (DEEPEST_OF_MANY * competitors.link.n0) / (fading.meanGain ?? 1) / competitors.order
      : 0;
  const tilts = [wholeTilts(gains, fading, { leastPower, alsoStrong })];
  if (senders > 1 && fading.riceFactor === 0 && !fading.nakagamiM) {
    const isAimed = competitors?.slots === 1 && competitors.order <= MOST_LABELS_FOR_DIRECTIONS;
    if (isAimed) tilts.push(directionTilts(gains, competitors, fading, fades > 1 ? 0 : DEPTH_BEFORE_DIRECTION));
    if (!isAimed || alsoStrong) tilts.push(columnTilts(gains, fading, { alsoStrong }));
  }
  return tiltProposal(tilts, fades, gains.held);
}

/**
 * A component is a tilt and a chance ρ. Each of a frame's fades takes the tilt with that chance, so
 * q/p = Π (1 − ρ + ρ·r) over the fades, where r is the fade's own ratio under the tilt. H holds for `held` channel uses.
 */
export function tiltProposal(families: readonly TiltFamily[], fades = 1, held = 0): Proposal {
  const chances = [...meanCounts(fades / 1.4).map((count) => count / fades), 1];
  const members = families.flatMap((family) => range(0, family.count).map((tilt) => ({ family, tilt })));
  const own = new Float64Array(members.length);
  return {
    components: 1 + chances.length * members.length,
    sample: (slot, component, random) => {
      for (const family of families) family.prepare?.(slot);
      if (component === 0) return;
      const { family, tilt } = members[(component - 1) % members.length];
      const chance = chances[Math.floor((component - 1) / members.length)];
      for (let fade = 0; fade < fades; fade++)
        if (random.uniform() < chance) family.sample(slot, fade * held, tilt, random);
    },
    likelihoodRatios: (slot, ratios) => {
      ratios.fill(1);
      for (let fade = 0; fade < fades; fade++) {
        let at = 0;
        for (const family of families) {
          family.likelihoodRatios(slot, fade * held, own, at);
          at += family.count;
        }
        for (let i = 1, row = 0; row < chances.length; row++)
          for (let tilt = 0; tilt < own.length; tilt++, i++)
            ratios[i] = Math.min(1e300, ratios[i] * (1 - chances[row] + chances[row] * own[tilt]));
      }
    },
  };
}
