// The proposal for a whole frame. With x_l the fade and noise of link l, among L links:
//
//   q/p = PLAIN_SHARE + LONE_SHARE·(1/L)·Σ lone_l(x_l) + (1 − PLAIN_SHARE − LONE_SHARE)·Π joint_l(x_l)
//
// where lone_l and joint_l are the ratios q/p of two mixtures of that link's components.
import type { Random } from "../random/random-stream.js";
import { sum } from "../sequences.js";

/** A component of a link's fade, one of its noise, and the share of frames that take both. */
export type WeightedPair = readonly [fade: number, noise: number, share: number];

/** Results files hold this, under these names. */
export interface LinkWeights {
  /** How many components its fade has, and its noise. */
  readonly ways: readonly number[];
  readonly components: readonly WeightedPair[];
  /** Where errors matter more in some blocks of the word than in others: how readily each is forced. */
  readonly emphasis?: readonly number[];
}

/** What a pilot learns for a point, by the name of each link's block. */
export type MixtureWeights = Readonly<Record<string, LinkWeights>>;

export const weightsOfLink = (weights: MixtureWeights | undefined, id: string): LinkWeights | undefined =>
  weights && Object.hasOwn(weights, id) ? weights[id] : undefined;

/** These frames are plain on every link, so that no weight exceeds 10. It is Hesterberg's defensive mixture. */
export const PLAIN_SHARE = 0.1;

/** These bias one link alone, which finds the failures of a link that seldom matters. The rest bias all links at once. */
export const LONE_SHARE = 0.15;

/** In a frame, all links together try about this many components that the pilot did not favour. */
const EXPLORATION = 0.3;
const PRIOR_PLAIN = 1 / 3;

/** The chance of each component before anything is learnt. */
export function priorOf(components: number): Float64Array {
  return Float64Array.from({ length: components }, (_, i) =>
    components === 1 ? 1 : i ? (1 - PRIOR_PLAIN) / (components - 1) : PRIOR_PLAIN,
  );
}

/** The index at which the running sum of some weights passes `target`. */
export function indexAt(weights: ArrayLike<number>, target: number): number {
  let [index, rest] = [0, target - weights[0]];
  while (rest >= 0 && index < weights.length - 1) rest -= weights[++index];
  return index;
}

/** A proposal for one link: some pairs of components, and a `rest` that is spread over all pairs by the prior. */
export class Mixture {
  readonly #fades: Float64Array;
  readonly #noises: Float64Array;
  readonly #pairs: readonly WeightedPair[];
  readonly #shares: number[];

  constructor(
    pairs: readonly WeightedPair[],
    [fades, noises]: readonly number[],
    readonly rest: number,
  ) {
    const total = sum(pairs.map(([, , share]) => share));
    [this.#fades, this.#noises] = [priorOf(fades), priorOf(noises)];
    this.#pairs = pairs.map(([fade, noise, share]) => [fade, noise, ((1 - rest) * share) / total]);
    this.#shares = [...this.#pairs.map(([, , share]) => share), rest];
  }

  /** Writes the two components into `components`, from `at` on. */
  choose(random: Random, components: Int32Array, at: number): void {
    const chosen = this.#pairs[indexAt(this.#shares, random.uniform())];
    components[at] = chosen ? chosen[0] : indexAt(this.#fades, random.uniform());
    components[at + 1] = chosen ? chosen[1] : indexAt(this.#noises, random.uniform());
  }

  /** q/p = Σ share·ofFades[i]·ofNoises[j] over the pairs (i, j), given each component's own ratio. */
  likelihoodRatio(ofFades: Float64Array, ofNoises: Float64Array): number {
    let [learnt, fade, noise] = [0, 0, 0];
    for (const pair of this.#pairs) learnt += pair[2] * ofFades[pair[0]] * ofNoises[pair[1]];
    for (let i = 0; i < ofFades.length; i++) fade += this.#fades[i] * ofFades[i];
    for (let i = 0; i < ofNoises.length; i++) noise += this.#noises[i] * ofNoises[i];
    return learnt + this.rest * fade * noise;
  }
}

export interface Mixtures {
  /** For the frames that bias all links: what was learnt, with some plain draws and some of every component. */
  readonly joint: Mixture;
  /** For those that bias this one alone: what any link of its kind has learnt. Absent if the pilot never met it. */
  readonly lone?: Mixture;
}

/** `sizes` are the numbers of components of the link's fade and noise. */
export function mixturesOf(weights: MixtureWeights, id: string, sizes: readonly number[]): Mixtures {
  const own = weightsOfLink(weights, id)?.components;
  if (!own) return { joint: new Mixture([[0, 0, 1]], sizes, 1 / 2) };
  const links = Object.values(weights);
  const rest = EXPLORATION / (1 + links.length) / 2;
  const alike = links.filter(({ ways }) => String(ways) === String(sizes));
  const biased = poolOf(alike).filter(([fade, noise]) => fade + noise > 0);
  return {
    joint: new Mixture([...own, [0, 0, rest]], sizes, rest),
    lone: new Mixture(biased, sizes, biased.length > 0 ? 1 / 4 : 1),
  };
}

/** The pairs of all these links, with their shares added. */
function poolOf(links: readonly LinkWeights[]): WeightedPair[] {
  const pooled = new Map<string, WeightedPair>();
  for (const [fade, noise, share] of links.flatMap(({ components }) => components)) {
    const key = `${fade} ${noise}`;
    pooled.set(key, [fade, noise, share + (pooled.get(key)?.[2] ?? 0)]);
  }
  return [...pooled.values()];
}

/** p/q of a frame. Over the links that it used, `logJoint` is Σ ln joint_l and `loneExcess` is Σ (lone_l − 1). */
export function weightOf(logJoint: number, loneExcess: number, links: number): number {
  const lone = links > 0 ? Math.max(0, 1 + loneExcess / links) : 1;
  return 1 / (PLAIN_SHARE + LONE_SHARE * lone + (1 - PLAIN_SHARE - LONE_SHARE) * Math.exp(logJoint));
}
