import type { RadioLink } from "../channel/impairments.js";
import type { Workspace } from "../memory/workspace.js";
import type { Random } from "../random/random-stream.js";
import type { Proposal } from "./proposal.js";
import { meanCounts } from "./proposal.js";

/** The two aims. A competitor can be made to win, which a hard decoder needs, or to come close, which is enough for a soft one. */
export const [WINNING, CLOSE] = [0, 1];

/**
 * Brings one block of channel uses towards an error. For each aim it has a score f ≥ 0 of the block, whose mean under p
 * is the block's bound U. It draws from q = p·f/U, so that q/p = f/U.
 */
export interface Forcing {
  readonly blocks: number;
  /** Writes each block's U. */
  bound(slot: number, bounds: Float64Array): void;
  /** Returns the least that its score can now be, in case rounding hides the competitor. */
  force(slot: number, block: number, aim: number, random: Random): number;
  /** Writes both scores of each block. */
  score(slot: number, scores: Float64Array): void;
}

/** A link that errs more rarely than this is left alone. */
const LEAST_BOUND = 1e-25;

/**
 * Each block is forced with the chance λU/(1 + λU), so q/p = Π (1 + λ·f)/(1 + λ·U) over the blocks.
 * A component is an aim and a mean number of blocks to force, and λ is that number over ΣU.
 * A block's emphasis multiplies its f and its U.
 */
export function noiseProposal(forcing: Forcing, workspace: Workspace): Proposal {
  const { blocks } = forcing;
  const counts = meanCounts(Math.max(6, 2 * blocks));
  const bounds = new Float64Array(blocks);
  const scores = workspace.array(Float64Array, 2 * blocks);
  const leastScores = new Float64Array(2 * blocks);
  let total = 0;
  let emphasis: readonly number[] | undefined;
  return {
    components: 1 + 2 * counts.length,
    sample: (slot, component, random, given) => {
      forcing.bound(slot, bounds);
      [total, emphasis] = [0, given];
      for (let block = 0; block < blocks; block++) {
        if (emphasis) bounds[block] *= emphasis[block];
        total += bounds[block];
      }
      leastScores.fill(0);
      if (component === 0 || !(total > LEAST_BOUND)) return;
      const aim = (component - 1) % 2;
      const lambda = counts[(component - 1) >> 1] / total;
      for (let block = 0; block < blocks; block++) {
        const odds = lambda * bounds[block];
        if (random.uniform() * (1 + odds) < odds)
          leastScores[2 * block + aim] = forcing.force(slot, block, aim, random);
      }
    },
    likelihoodRatios: (slot, ratios) => {
      if (!(total > LEAST_BOUND)) return void ratios.fill(1);
      forcing.score(slot, scores);
      for (let i = 0; i < scores.length; i++)
        scores[i] = Math.max(scores[i], leastScores[i]) * (emphasis?.[i >> 1] ?? 1);
      for (let i = 0; i < counts.length; i++) {
        const lambda = counts[i] / total;
        let [winning, close, mean] = [1, 1, 1];
        for (let block = 0; block < blocks; block++) {
          winning *= 1 + lambda * scores[2 * block + WINNING];
          close *= 1 + lambda * scores[2 * block + CLOSE];
          mean *= 1 + lambda * bounds[block];
        }
        ratios[1 + 2 * i + WINNING] = winning / mean;
        ratios[1 + 2 * i + CLOSE] = close / mean;
      }
    },
    // f/(f + ΣU), which is 1/2 where a block alone would explain one error in the frame.
    nearErrors: () => {
      const near = new Float32Array(blocks);
      for (let block = 0; total > LEAST_BOUND && block < blocks; block++) {
        const score = (scores[2 * block + WINNING] + scores[2 * block + CLOSE]) / (emphasis?.[block] ?? 1);
        near[block] = 1 / (1 + total / score);
      }
      return near;
    },
  };
}

/** The noise of a link, which stands in place of y until the signal is added. */
export class Noise {
  readonly #values: Float32Array;
  readonly #unit: number;

  constructor(readonly link: RadioLink) {
    this.#values = link.received.elements() as Float32Array;
    this.#unit = 2 * Math.sqrt(link.n0);
  }

  /**
   * Moves the noise of the block at `use` along δ. To come close it goes half-way, and is mirrored if the competitor is then
   * still more than `margin` nats behind. To win it is drawn beyond half-way, from the density z·e^(−z²/2), whose
   * normaliser is the Chernoff bound itself. Returns the competitor's own score.
   */
  push(slot: number, use: number, delta: Float64Array, aim: number, random: Random, margin = Infinity): number {
    let [distance, along] = [0, 0];
    for (let i = 0; i < delta.length; i++) {
      distance += delta[i] ** 2;
      along += (delta[i] * this.#values[this.#at(slot, use, i)]) / this.#unit;
    }
    if (distance === 0) return 0;
    const z = Math.sqrt(2 * distance - 2 * Math.log(1 - random.uniform()));
    const lead = -8 * along < margin ? along : -along;
    const target = aim === WINNING ? z * Math.sqrt(distance / 8) : distance / 2 + lead;
    for (let i = 0; i < delta.length; i++)
      this.#values[this.#at(slot, use, i)] += (this.#unit * delta[i] * (target - along)) / distance;
    return aim === WINNING ? Math.sqrt(2 * Math.PI) * z : Math.exp(4 * lead);
  }

  /** ‖n‖²/N0 at one channel use. */
  energy(slot: number, use: number): number {
    let total = 0;
    for (let i = 0; i < 2 * this.link.receivers; i++) total += this.#values[this.#at(slot, use, i)] ** 2;
    return total / this.link.n0;
  }

  scale(slot: number, use: number, factor: number): void {
    for (let i = 0; i < 2 * this.link.receivers; i++) this.#values[this.#at(slot, use, i)] *= factor;
  }

  /** Where the i-th real number of a block lies. */
  #at(slot: number, use: number, i: number): number {
    const {
      receivers,
      received: { layout },
    } = this.link;
    return (slot * layout.rows + (i % (2 * receivers))) * layout.pitch + use + Math.floor(i / (2 * receivers));
  }
}
