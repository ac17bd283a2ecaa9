import type { DrawnFade } from "../channel/fading.js";
import type { FadeRequest } from "../channel/impairments.js";
import { range } from "../sequences.js";
import type { Bias } from "./bias.js";
import { countLadder, NO_BIAS } from "./bias.js";
import type { Tilts } from "./fade-tilts.js";
import { columnTilts, directionTilts, waveTilts, wholeTilts } from "./fade-tilts.js";
import { Gains } from "./gains.js";
import type { Rivals } from "./rivals.js";

/** Directions are tried after this many tilts of all of H. */
const DEPTH_BEFORE_DIRECTION = 4;
const MOST_LABELS_FOR_DIRECTIONS = 256;
/** Of many fades in a frame, none is made deeper than this share of N0. */
const DEEPEST_OF_MANY = 1e-3;

/** The ways to deepen a fade as it was drawn. Directions need the `rivals` of the signal that will meet it. */
export function fadeBias(
  { output, paths, senders = 1 }: FadeRequest,
  { fading, weights }: DrawnFade,
  alsoStrong: boolean,
  rivals?: Rivals,
): Bias {
  if (fading.riceFactor === Infinity) return NO_BIAS;
  const gains = new Gains(output, paths, senders, fading.coherence);
  if (weights) return biasOf(waveTilts(gains, fading, weights, { alsoStrong }));
  const fades = Math.ceil(gains.uses / gains.held);
  const leastPower =
    fades > 1 && rivals ? (DEEPEST_OF_MANY * rivals.link.n0) / (fading.meanGain ?? 1) / rivals.order : 0;
  const tilts = [wholeTilts(gains, fading, { leastPower, alsoStrong })];
  if (senders > 1 && fading.riceFactor === 0 && !fading.nakagamiM) {
    const isAimed = rivals?.slots === 1 && rivals.order <= MOST_LABELS_FOR_DIRECTIONS;
    if (isAimed) tilts.push(directionTilts(gains, rivals, fading, fades > 1 ? 0 : DEPTH_BEFORE_DIRECTION));
    if (!isAimed || alsoStrong) tilts.push(columnTilts(gains, fading, { alsoStrong }));
  }
  return biasOf(tilts, fades, gains.held);
}

/** Each of a frame's fades is tilted with a chance ρ, so q/p = Π (1 − ρ + ρ·its own ratio). A way is a tilt and a ρ. */
export function biasOf(families: readonly Tilts[], fades = 1, held = 0): Bias {
  const chances = [...countLadder(fades / 1.4).map((count) => count / fades), 1];
  const members = families.flatMap((family) => range(0, family.count).map((tilt) => ({ family, tilt })));
  const own = new Float64Array(members.length);
  return {
    ways: 1 + chances.length * members.length,
    apply: (slot, way, random, ratios) => {
      const [chosen, chance] = [
        members[(way - 1) % members.length],
        chances[Math.floor((way - 1) / members.length)],
      ];
      ratios.fill(1);
      for (let fade = 0; fade < fades; fade++) {
        if (way > 0 && random.uniform() < chance) chosen.family.apply(slot, fade * held, chosen.tilt, random);
        let at = 0;
        for (const family of families) {
          family.measure(slot, fade * held, own, at);
          at += family.count;
        }
        for (let i = 1, row = 0; row < chances.length; row++)
          for (let tilt = 0; tilt < own.length; tilt++, i++)
            ratios[i] = Math.min(1e300, ratios[i] * (1 - chances[row] + chances[row] * own[tilt]));
      }
    },
  };
}
