import type { Random } from "../random/random-stream.js";
import { sum } from "../sequences.js";

/** A link's way of drawing its fade, its way of drawing its noise, and the share of frames that take both. Way 0 is the true law. */
export type Component = readonly [fade: number, noise: number, share: number];

export interface LinkLaw {
  readonly components: readonly Component[];
  /** Where errors matter more in some blocks of the word than in others: how readily each is forced. */
  readonly emphasis?: readonly number[];
}

/** What is learnt for a point, by the name of each link's block. */
export type Law = Readonly<Record<string, LinkLaw>>;

export const linkLawIn = (law: Law | undefined, id: string): LinkLaw | undefined =>
  law && Object.hasOwn(law, id) ? law[id] : undefined;

/** These frames are plain on every link, so that no weight exceeds 10. */
export const PLAIN_SHARE = 0.1;

/** In a frame, all links together try about this many ways that the pilot did not favour. */
const EXPLORATION = 0.3;
const PRIOR_PLAIN = 1 / 3;

/** The chance of each way before anything is learnt, given that the link is biased at all. */
export function priorOf(ways: number): Float64Array {
  return Float64Array.from({ length: ways }, (_, i) =>
    ways === 1 ? 1 : i ? (1 - PRIOR_PLAIN) / (ways - 1) : PRIOR_PLAIN,
  );
}

/** The index at which the running sum of some weights passes `target`. */
export function indexAt(weights: ArrayLike<number>, target: number): number {
  let [index, rest] = [0, target - weights[0]];
  while (rest >= 0 && index < weights.length - 1) rest -= weights[++index];
  return index;
}

/** One link's law q: the learnt components, and a rest that is half plain and half spread over every way. */
export class Mixture {
  readonly #fades: Float64Array;
  readonly #noises: Float64Array;
  readonly #components: readonly Component[];
  readonly #shares: number[];
  readonly #rest: number;

  constructor(law: Law, id: string, [fades, noises]: readonly number[]) {
    const learnt = linkLawIn(law, id)?.components ?? [];
    const total = sum(learnt.map(([, , share]) => share));
    [this.#fades, this.#noises] = [priorOf(fades), priorOf(noises)];
    this.#rest = learnt.length > 0 ? EXPLORATION / (1 + Object.keys(law).length) : 1;
    this.#components = [
      ...learnt.map(([fade, noise, share]): Component => [fade, noise, ((1 - this.#rest) * share) / total]),
      [0, 0, this.#rest / 2],
    ];
    this.#shares = [...this.#components.map(([, , share]) => share), this.#rest / 2];
  }

  /** Writes the two ways into `ways`, from `at` on. */
  choose(random: Random, ways: Int32Array, at: number): void {
    const chosen = this.#components[indexAt(this.#shares, random.uniform())];
    ways[at] = chosen ? chosen[0] : indexAt(this.#fades, random.uniform());
    ways[at + 1] = chosen ? chosen[1] : indexAt(this.#noises, random.uniform());
  }

  /** q/p, from that of each way. */
  ratioOf(ofFades: Float64Array, ofNoises: Float64Array): number {
    let [learnt, fade, noise] = [0, 0, 0];
    for (const component of this.#components)
      learnt += component[2] * ofFades[component[0]] * ofNoises[component[1]];
    for (let i = 0; i < ofFades.length; i++) fade += this.#fades[i] * ofFades[i];
    for (let i = 0; i < ofNoises.length; i++) noise += this.#noises[i] * ofNoises[i];
    return learnt + (this.#rest / 2) * fade * noise;
  }
}

/** p/q of a frame, from Σ ln(q/p) over its links. */
export function weightOf(logRatio: number): number {
  return 1 / (PLAIN_SHARE + (1 - PLAIN_SHARE) * Math.exp(logRatio));
}
