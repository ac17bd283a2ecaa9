import type { Fading } from "../channel/fading.js";
import { momentsOf, wavesOf } from "../channel/fading.js";
import type { Asker, BuiltFade } from "../channel/impairments.js";
import type { FrameBuffer } from "../memory/workspace.js";
import type { Random } from "../random/random-stream.js";
import { range, sum } from "../sequences.js";
import type { Competitors } from "./competitors.js";
import { Gains } from "./gains.js";
import { indexAt } from "./mixture.js";

// Exponential tilts, which make a fade deep or strong: q(H) = p(H)·e^(−θ·E)/M(θ), where E is some energy of H and
// M(θ) is the mean of e^(−θ·E) under p.

/** Some tilts of the H that holds from one channel use on. */
export interface TiltFamily {
  readonly count: number;
  /** Is called first in each frame. */
  prepare?(slot: number): void;
  /** Turns a draw from p into one from a tilt. */
  sample(slot: number, use: number, tilt: number, random: Random): void;
  /** Writes q/p under each, from `at` on. */
  likelihoodRatios(slot: number, use: number, ratios: Float64Array, at: number): void;
}

/**
 * One tilt of d gains g = √K + CN(0, 1), with E = Σ|g|². It turns each into s·√K + CN(0, s), where s is `power`.
 * Then ln(q/p) = offset − slope·E, with slope = θ = 1/s − 1 and offset = −ln M(θ) = d·(K·(1 − s) − ln s).
 */
interface Tilt {
  readonly power: number;
  readonly slope: number;
  readonly offset: number;
}

export interface Reach {
  readonly riceFactor?: number;
  readonly leastPower?: number;
  /** True where a fade may harm by being strong, as an interferer's does. */
  readonly alsoStrong?: boolean;
}

/** No tilt goes on to fades that are rarer than e^−37 = 1e-16. */
const DEEPEST = 37;

/** Ever deeper tilts, about 1.4 standard deviations apart. With `alsoStrong`, ever stronger ones follow. */
function tiltsFor(degrees: number, { riceFactor = 0, leastPower = 0, alsoStrong = false }: Reach = {}): Tilt[] {
  const tilts: Tilt[] = [];
  for (const direction of alsoStrong ? [-1, 1] : [-1]) {
    for (let power = 1, depth = 0; depth < DEEPEST && power > leastPower; ) {
      power *= Math.exp(direction * Math.min(1.2, 1.4 / Math.sqrt(degrees * (1 + 2 * riceFactor * power))));
      const [slope, offset] = [1 / power - 1, degrees * (riceFactor * (1 - power) - Math.log(power))];
      tilts.push({ power, slope, offset });
      // The mean of ln(q/p) under q, which is the Kullback-Leibler divergence.
      depth = offset - slope * degrees * power * (1 + riceFactor * power);
    }
  }
  return tilts;
}

const ratioAt = ({ slope, offset }: Tilt, energy: number): number => Math.exp(offset - slope * energy);

function familyOf(
  tilts: readonly Tilt[],
  energyOf: (slot: number, use: number) => number,
  scale: (slot: number, use: number, power: number) => void,
): TiltFamily {
  return {
    count: tilts.length,
    sample: (slot, use, tilt) => scale(slot, use, tilts[tilt].power),
    likelihoodRatios: (slot, use, ratios, at) => {
      const energy = energyOf(slot, use);
      for (let i = 0; i < tilts.length; i++) ratios[at + i] = ratioAt(tilts[i], energy);
    },
  };
}

/** All of H, in Rayleigh, Rice or Nakagami fading. */
export function wholeTilts(gains: Gains, fading: Fading, reach: Reach): TiltFamily {
  const [{ mean, variance }, { nakagamiM: m = 1, riceFactor }] = [momentsOf(fading), fading];
  return familyOf(
    tiltsFor(m * gains.paths, { ...reach, riceFactor }),
    (slot, use) => (m * gains.energy(slot, use)) / variance,
    (slot, use, power) => gains.scale(slot, use, Math.sqrt(power), mean * (power - Math.sqrt(power))),
  );
}

/** All the Gaussians that a fade is built from. */
export function builtTilts(
  { gaussians, energyOf, scale }: Omit<BuiltFade, keyof Asker>,
  reach?: Reach,
): TiltFamily {
  return familyOf(tiltsFor(gaussians, reach), energyOf, (slot, _, power) => scale(slot, power));
}

/** One of some parts of a Rayleigh fade, chosen at random. Each has `degrees` gains, and q/p is the mean of their ratios. */
function partTilts(
  parts: number,
  degrees: number,
  energyOf: (slot: number, use: number, part: number) => number,
  scale: (slot: number, use: number, part: number, power: number) => void,
  reach?: Reach,
): TiltFamily {
  const tilts = tiltsFor(degrees, reach);
  return {
    count: tilts.length,
    sample: (slot, use, tilt, random) => scale(slot, use, random.integer(parts), tilts[tilt].power),
    likelihoodRatios: (slot, use, ratios, at) => {
      ratios.fill(0, at, at + tilts.length);
      for (let part = 0; part < parts; part++) {
        const energy = energyOf(slot, use, part);
        for (let i = 0; i < tilts.length; i++)
          if (tilts[i].slope * energy < tilts[i].offset + DEEPEST)
            ratios[at + i] += ratioAt(tilts[i], energy) / parts;
      }
    },
  };
}

/** One sender's column of H. */
export function columnTilts(gains: Gains, { meanGain = 1 }: Fading, reach: Reach): TiltFamily {
  const { paths, senders } = gains;
  return partTilts(
    senders,
    paths / senders,
    (slot, use, sender) => gains.energy(slot, use, sender, senders) / meanGain,
    (slot, use, sender, power) => gains.scale(slot, use, Math.sqrt(power), 0, sender, senders),
    reach,
  );
}

/** For a sum of waves: all their weights, or H at one channel use, which takes the others along by their correlation. */
export function waveTilts(gains: Gains, fading: Fading, weights: FrameBuffer, reach: Reach): TiltFamily[] {
  const { values, pitch, paths, uses } = gains;
  const [waves, drawn] = [wavesOf(fading, uses), new Gains(weights, paths, 1, 1)];
  const [cosines, sines] = [Math.cos, Math.sin].map((part) =>
    range(1 - uses, uses).map((lag) =>
      sum(waves.map(({ power, frequency }) => power * part(2 * Math.PI * frequency * lag))),
    ),
  );
  const energies = new Float64Array(weights.capacity);
  const weightEnergy = (slot: number): number => sum(waves.map((_, wave) => drawn.energy(slot, wave)));
  const dip = (slot: number, _: number, centre: number, power: number): void => {
    const cut = 1 - Math.sqrt(power);
    energies[slot] = (power - 1) * gains.energy(slot, centre);
    for (let path = 0; path < paths; path++) {
      const at = gains.at(slot, path, 0);
      const [re, im] = [values[at + centre], values[at + centre + pitch]];
      for (let use = 0, lag = uses - 1 - centre; use < uses; use++, lag++) {
        values[at + use] -= cut * (cosines[lag] * re - sines[lag] * im);
        values[at + use + pitch] -= cut * (cosines[lag] * im + sines[lag] * re);
      }
    }
  };
  const scale = (slot: number, power: number): void => {
    energies[slot] = (power - 1) * weightEnergy(slot);
    for (let use = 0; use < uses; use++) gains.scale(slot, use, Math.sqrt(power));
  };
  // The weights are left as drawn, so what a tilt has taken from their energy is kept beside them.
  const energyOf = (slot: number): number => {
    const energy = weightEnergy(slot) + energies[slot];
    energies[slot] = 0;
    return energy;
  };
  return [
    builtTilts({ gaussians: paths * waves.length, energyOf, scale }, reach),
    partTilts(uses, paths, (slot, _, use) => gains.energy(slot, use), dip),
  ];
}

const WEAKEST = 1 / 4;
const STRENGTHS = 7;

/**
 * H along one difference between a sent label and a competitor, after the first `depth` tilts of all of it.
 * With δ = H·(x′ − x)/(2·√N0) and the strength m, q/p = Σ e^(−m·‖δ‖²) over the labels x sent and their competitors x′,
 * divided by its mean Σ (1 + m·‖x′ − x‖²/4N0)^−Nr.
 */
export function directionTilts(
  gains: Gains,
  competitors: Competitors,
  { meanGain = 1 }: Fading,
  depth: number,
): TiltFamily {
  const tilts = [{ power: 1, slope: 0, offset: 0 }, ...tiltsFor(gains.paths).slice(0, depth)];
  const { order, sent } = competitors;
  const count = tilts.length * STRENGTHS;
  const gainOf = (tilt: number): number =>
    meanGain * tilts[Math.floor(tilt / STRENGTHS)].power * WEAKEST * 2 ** (tilt % STRENGTHS);
  const bounds = range(0, order).map((label) =>
    Float64Array.from(range(0, count), (tilt) => competitors.rayleighBounds(label, gainOf(tilt))),
  );
  const [counts, chances, d] = [
    new Int32Array(order),
    new Float64Array(order),
    new Float64Array(2 * gains.senders),
  ];
  const [found, expected] = [new Float64Array(STRENGTHS), new Float64Array(count)];
  const countSent = (use: number): void => {
    counts.fill(0);
    for (let i = use; i < Math.min(use + gains.held, sent.length); i++) counts[sent[i]]++;
  };
  return {
    count,
    prepare: (slot) => competitors.findSent(slot),
    sample: (slot, use, tilt, random) => {
      countSent(use);
      for (let label = 0; label < order; label++) chances[label] = counts[label] * bounds[label][tilt];
      const label = indexAt(chances, random.uniform() * sum(chances));
      const competitor = competitors.drawInRayleigh(label, gainOf(tilt), random);
      gains.scale(slot, use, Math.sqrt(tilts[Math.floor(tilt / STRENGTHS)].power));
      gains.shrinkAlong(
        slot,
        use,
        competitors.difference(label, competitor, 0, d),
        1 / (1 + gainOf(tilt) * competitors.sizes()[label * order + competitor]),
      );
    },
    likelihoodRatios: (slot, use, ratios, at) => {
      countSent(use);
      competitors.view(slot, use);
      found.fill(0);
      expected.fill(0);
      for (let label = 0; label < order; label++) {
        if (counts[label] === 0) continue;
        const [sums, own] = [competitors.sums(label, WEAKEST, STRENGTHS), bounds[label]];
        for (let i = 0; i < STRENGTHS; i++) found[i] += counts[label] * sums[i];
        for (let i = 0; i < count; i++) expected[i] += counts[label] * own[i];
      }
      const energy = gains.energy(slot, use) / meanGain;
      for (let whole = 0, tilt = 0; whole < tilts.length; whole++) {
        const ofWhole = ratioAt(tilts[whole], energy);
        for (let i = 0; i < STRENGTHS; i++, tilt++) ratios[at + tilt] = (ofWhole * found[i]) / expected[tilt];
      }
    },
  };
}
