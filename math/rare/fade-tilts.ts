import type { Fading } from "../channel/fading.js";
import { momentsOf, wavesOf } from "../channel/fading.js";
import type { Asker, BuiltFade } from "../channel/impairments.js";
import type { FrameBuffer } from "../memory/workspace.js";
import type { Random } from "../random/random-stream.js";
import { range, sum } from "../sequences.js";
import { Gains } from "./gains.js";
import { indexAt } from "./mixture.js";
import type { Rivals } from "./rivals.js";

// Ways to make a fade deep, or strong. Each is an exponential tilt: q(H) = p(H)·e^(−θ·energy)/E[e^(−θ·energy)].

/** Ways to redraw the H that holds from one channel use on. */
export interface Tilts {
  readonly count: number;
  apply(slot: number, use: number, tilt: number, random: Random): void;
  /** Writes q/p under each, from `at` on. */
  measure(slot: number, use: number, ratios: Float64Array, at: number): void;
}

/** One tilt of `degrees` Gaussians, which multiplies their scattered power by `power`. */
interface Rung {
  readonly power: number;
  /** ln(q/p) = offset − slope·energy, where the scattered power is 1. */
  readonly slope: number;
  readonly offset: number;
}

export interface Reach {
  readonly riceFactor?: number;
  readonly leastPower?: number;
  /** True where a fade may harm by being strong, as an interferer's does. */
  readonly alsoStrong?: boolean;
}

/** No ladder goes on to fades that are rarer than e^−37 = 1e-16. */
const DEEPEST = 37;

/** Ever deeper tilts, about 1.4 standard deviations apart. With `alsoStrong`, ever stronger ones follow. */
function ladderOf(degrees: number, { riceFactor = 0, leastPower = 0, alsoStrong = false }: Reach = {}): Rung[] {
  const rungs: Rung[] = [];
  for (const direction of alsoStrong ? [-1, 1] : [-1]) {
    for (let power = 1, depth = 0; depth < DEEPEST && power > leastPower; ) {
      power *= Math.exp(direction * Math.min(1.2, 1.4 / Math.sqrt(degrees * (1 + 2 * riceFactor * power))));
      const [slope, offset] = [1 / power - 1, degrees * (riceFactor * (1 - power) - Math.log(power))];
      rungs.push({ power, slope, offset });
      depth = offset - slope * degrees * power * (1 + riceFactor * power);
    }
  }
  return rungs;
}

const ratioAt = ({ slope, offset }: Rung, energy: number): number => Math.exp(offset - slope * energy);

function tiltsOf(
  rungs: readonly Rung[],
  energyOf: (slot: number, use: number) => number,
  scale: (slot: number, use: number, power: number) => void,
): Tilts {
  return {
    count: rungs.length,
    apply: (slot, use, tilt) => scale(slot, use, rungs[tilt].power),
    measure: (slot, use, ratios, at) => {
      const energy = energyOf(slot, use);
      for (let i = 0; i < rungs.length; i++) ratios[at + i] = ratioAt(rungs[i], energy);
    },
  };
}

/** All of H, in Rayleigh, Rice or Nakagami fading. */
export function wholeTilts(gains: Gains, fading: Fading, reach: Reach): Tilts {
  const [{ mean, variance }, { nakagamiM: m = 1, riceFactor }] = [momentsOf(fading), fading];
  return tiltsOf(
    ladderOf(m * gains.paths, { ...reach, riceFactor }),
    (slot, use) => (m * gains.energy(slot, use)) / variance,
    (slot, use, power) => gains.scale(slot, use, Math.sqrt(power), mean * (power - Math.sqrt(power))),
  );
}

/** All the Gaussians that a fade is built from. */
export function builtTilts({ gaussians, energyOf, scale }: Omit<BuiltFade, keyof Asker>, reach?: Reach): Tilts {
  return tiltsOf(ladderOf(gaussians, reach), energyOf, (slot, _, power) => scale(slot, power));
}

/** One of some parts of a Rayleigh fade, chosen at random. Each has `degrees` gains. */
function partTilts(
  parts: number,
  degrees: number,
  energyOf: (slot: number, use: number, part: number) => number,
  scale: (slot: number, use: number, part: number, power: number) => void,
  reach?: Reach,
): Tilts {
  const rungs = ladderOf(degrees, reach);
  return {
    count: rungs.length,
    apply: (slot, use, tilt, random) => scale(slot, use, random.integer(parts), rungs[tilt].power),
    measure: (slot, use, ratios, at) => {
      ratios.fill(0, at, at + rungs.length);
      for (let part = 0; part < parts; part++) {
        const energy = energyOf(slot, use, part);
        for (let i = 0; i < rungs.length; i++)
          if (rungs[i].slope * energy < rungs[i].offset + DEEPEST)
            ratios[at + i] += ratioAt(rungs[i], energy) / parts;
      }
    },
  };
}

/** One sender's column of H. */
export function columnTilts(gains: Gains, { meanGain = 1 }: Fading, reach: Reach): Tilts {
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
export function waveTilts(gains: Gains, fading: Fading, weights: FrameBuffer, reach: Reach): Tilts[] {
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
 * H along one difference between a sent label and a rival, after the first `depth` tilts of all of it.
 * With the strength m, q(H) is p(H)·Σ e^(−m·‖δ‖²) over the labels sent and their rivals, normalised.
 */
export function directionTilts(gains: Gains, rivals: Rivals, { meanGain = 1 }: Fading, depth: number): Tilts {
  const rungs = [{ power: 1, slope: 0, offset: 0 }, ...ladderOf(gains.paths).slice(0, depth)];
  const { order, sent } = rivals;
  const count = rungs.length * STRENGTHS;
  const gainOf = (tilt: number): number =>
    meanGain * rungs[Math.floor(tilt / STRENGTHS)].power * WEAKEST * 2 ** (tilt % STRENGTHS);
  const bounds = range(0, order).map((label) =>
    Float64Array.from(range(0, count), (tilt) => rivals.rayleighBounds(label, gainOf(tilt))),
  );
  const [counts, chances, d] = [
    new Int32Array(order),
    new Float64Array(order),
    new Float64Array(2 * gains.senders),
  ];
  const [found, expected] = [new Float64Array(STRENGTHS), new Float64Array(count)];
  const countSent = (slot: number, use: number): void => {
    if (use === 0) rivals.findSent(slot);
    counts.fill(0);
    for (let i = use; i < Math.min(use + gains.held, sent.length); i++) counts[sent[i]]++;
  };
  return {
    count,
    apply: (slot, use, tilt, random) => {
      countSent(slot, use);
      for (let label = 0; label < order; label++) chances[label] = counts[label] * bounds[label][tilt];
      const label = indexAt(chances, random.uniform() * sum(chances));
      const rival = rivals.drawInRayleigh(label, gainOf(tilt), random);
      gains.scale(slot, use, Math.sqrt(rungs[Math.floor(tilt / STRENGTHS)].power));
      gains.shrinkAlong(
        slot,
        use,
        rivals.difference(label, rival, 0, d),
        1 / (1 + gainOf(tilt) * rivals.sizes()[label * order + rival]),
      );
    },
    measure: (slot, use, ratios, at) => {
      countSent(slot, use);
      rivals.view(slot, use);
      found.fill(0);
      expected.fill(0);
      for (let label = 0; label < order; label++) {
        if (counts[label] === 0) continue;
        const [sums, own] = [rivals.sums(label, WEAKEST, STRENGTHS), bounds[label]];
        for (let i = 0; i < STRENGTHS; i++) found[i] += counts[label] * sums[i];
        for (let i = 0; i < count; i++) expected[i] += counts[label] * own[i];
      }
      const energy = gains.energy(slot, use) / meanGain;
      for (let rung = 0, tilt = 0; rung < rungs.length; rung++) {
        const whole = ratioAt(rungs[rung], energy);
        for (let i = 0; i < STRENGTHS; i++, tilt++) ratios[at + tilt] = (whole * found[i]) / expected[tilt];
      }
    },
  };
}
