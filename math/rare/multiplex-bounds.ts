import { squaredDistance } from "../modem/modem.js";
import type { Multiplex } from "../modem/multiplex.js";
import type { Random } from "../random/random-stream.js";
import { complement, range, sum } from "../sequences.js";
import { indexAt } from "./mixture.js";

const MOST_PROFILES = 400;
const MOST_NODES = 24;
/** The reward is set so that a frame's bounds add up to this. */
const USUAL_TOTAL = 2;

/**
 * The sum of the Chernoff bounds of all competitors of a block in fast Rayleigh fading, without listing them.
 *
 * A slot in which the competitor is A = Σ|d|²/4N0 away adds the factor (1 + A)^−Nr, which is the mean of e^(−g·A) over a
 * Gamma(Nr) gain g. A few nodes g stand in for that mean. Given a node for each slot, a profile, the bound is a product
 * over the antennas, and so is the sum over all competitors. Each changed label also earns a `reward`, since a decoder minds
 * several wrong labels more than one.
 */
export class MultiplexBounds {
  readonly nodes: readonly number[];
  readonly weights: readonly number[];
  readonly reward: number;
  readonly #profiles: readonly { readonly weight: number; readonly gains: readonly number[] }[];
  /** By antenna, label and profile: the sum over the other labels. */
  readonly #sums: readonly (readonly Float64Array[])[];
  readonly #terms: Float64Array;

  /** `scale` is the mean gain over 4·N0. */
  constructor(
    readonly modem: Multiplex,
    receivers: number,
    readonly scale: number,
    blocks: number,
  ) {
    const { antennas, slots, order, mappers, energyPerBlock } = modem;
    const count = Math.min(MOST_NODES, Math.floor(MOST_PROFILES ** (1 / slots)));
    const [low, high] = [
      Math.log(receivers / 2 / (1 + (4 * scale * energyPerBlock) / slots)),
      Math.log(2 * receivers),
    ];
    this.nodes = range(0, count).map((i) => Math.fround(Math.exp(low + ((high - low) * i) / (count - 1))));
    const densities = this.nodes.map((g) => Math.exp(receivers * Math.log(g / receivers) - g + receivers));
    this.weights = densities.map((density) => Math.fround(density / sum(densities)));
    this.#profiles = range(0, count ** slots).map((profile) => {
      const chosen = range(0, slots).map((slot) => Math.floor(profile / count ** slot) % count);
      return {
        weight: chosen.reduce((product, i) => product * this.weights[i], 1),
        gains: chosen.map((i) => this.nodes[i]),
      };
    });
    this.#terms = new Float64Array(this.#profiles.length);
    const tables = new Map(
      [...new Set(mappers)].map((own) => [own, range(0, order).map((label) => this.#sumsFrom(own, label))]),
    );
    this.#sums = mappers.map((own) => tables.get(own) as Float64Array[]);
    const samples = range(0, order).map((i) =>
      range(0, antennas).map((antenna) => (i * (2 * antenna + 1) + antenna) % order),
    );
    let reward = 1;
    while (
      reward < 1e30 &&
      (blocks * sum(samples.map((labels) => this.of(labels, 1.3 * reward)))) / order < USUAL_TOTAL
    )
      reward *= 1.3;
    this.reward = Math.fround(reward);
  }

  /** About (1 + size)^−Nr. */
  ofSlot(size: number): number {
    return sum(this.nodes.map((g, i) => this.weights[i] * Math.exp(-g * size)));
  }

  /** Σ reward^(labels changed)·Π ofSlot, over the competitors of these labels. */
  of(labels: ArrayLike<number>, reward: number = this.reward): number {
    const terms = this.#terms.fill(0);
    for (let antenna = 0; antenna < labels.length; antenna++) {
      const sums = this.#sums[antenna][labels[antenna]];
      for (let i = 0; i < terms.length; i++) terms[i] += (1 + terms[i]) * reward * sums[i];
    }
    let total = 0;
    for (let i = 0; i < terms.length; i++) {
      terms[i] *= this.#profiles[i].weight;
      total += terms[i];
    }
    return total;
  }

  /** Draws a competitor in proportion to its term in that sum: a profile, the first antenna that changes, then the rest. */
  draw(labels: ArrayLike<number>, random: Random): number[] {
    const total = this.of(labels);
    const profile = indexAt(this.#terms, random.uniform() * total);
    const odds = this.#sums.map((own, antenna) => this.reward * own[labels[antenna]][profile]);
    const leading = odds.map((own, antenna) =>
      odds.slice(antenna + 1).reduce((product, later) => product * (1 + later), own),
    );
    const first = indexAt(leading, random.uniform() * sum(leading));
    return this.modem.mappers.map((own, antenna) => {
      const label = labels[antenna];
      if (antenna < first || (antenna > first && random.uniform() * (1 + odds[antenna]) < 1)) return label;
      const { gains } = this.#profiles[profile];
      const chances = own[0].map((_, competitor) =>
        competitor === label
          ? 0
          : Math.exp(
              -this.scale *
                own.reduce(
                  (exponent, points, slot) =>
                    exponent + gains[slot] * squaredDistance(points[label], points[competitor]),
                  0,
                ),
            ),
      );
      return indexAt(chances, random.uniform() * sum(chances));
    });
  }

  #sumsFrom(slots: Multiplex["mappers"][number], label: number): Float64Array {
    const [sums, products] = [new Float64Array(this.#profiles.length), new Float64Array(this.#profiles.length)];
    for (const competitor of complement([label], this.modem.order)) {
      let size = 1;
      products[0] = 1;
      for (const points of slots) {
        const distance = this.scale * squaredDistance(points[label], points[competitor]);
        for (let node = this.nodes.length - 1; node >= 0; node--) {
          const factor = Math.exp(-this.nodes[node] * distance);
          for (let i = 0; i < size; i++) products[node * size + i] = factor * products[i];
        }
        size *= this.nodes.length;
      }
      for (let i = 0; i < size; i++) sums[i] += products[i];
    }
    return sums;
  }
}
