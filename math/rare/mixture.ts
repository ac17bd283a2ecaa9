import type { Random } from "../random/random-stream.js";
import { sum } from "../sequences.js";

/** A link's way of drawing its fade, its way of drawing its noise, and the share of frames that take both. Way 0 is the true law. */
export type Component = readonly [fade: number, noise: number, share: number];

export interface LinkLaw {
  /** How many ways it has for the fade, and for the noise. */
  readonly ways: readonly number[];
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

/** These bias one link alone, which finds the failures of a link that seldom matters. The rest bias all links at once. */
export const LONE_SHARE = 0.15;

/** In a frame, all links together try about this many ways that the pilot did not favour. */
const EXPLORATION = 0.3;
const PRIOR_PLAIN = 1 / 3;

/**
 * A path fails by either of its hops. With several links, a pilot may meet only one of the two, bias it in every
 * frame, and never find the other. So beside its own shares, each link has one of plain draws, and one of what the links
 * of its kind have learnt, or of every way if they have learnt nothing.
 */
const [RELEASED, BORROWED] = [0.12, 0.3];
export const SEVERAL_LINKS = 3;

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

/** A law q for one link: some components, and a `rest` that is spread over every way. */
export class Mixture {
  readonly #fades: Float64Array;
  readonly #noises: Float64Array;
  readonly #components: readonly Component[];
  readonly #shares: number[];

  constructor(
    components: readonly Component[],
    [fades, noises]: readonly number[],
    readonly rest: number,
  ) {
    const total = sum(components.map(([, , share]) => share));
    [this.#fades, this.#noises] = [priorOf(fades), priorOf(noises)];
    this.#components = components.map(([fade, noise, share]) => [fade, noise, ((1 - rest) * share) / total]);
    this.#shares = [...this.#components.map(([, , share]) => share), rest];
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
    return learnt + this.rest * fade * noise;
  }
}

export interface Mixtures {
  /** For the frames that bias all links: what was learnt, with some plain draws and some of every way. */
  readonly joint: Mixture;
  /** For those that bias this one alone: what any link of its kind has learnt. Absent if the law does not know it. */
  readonly lone?: Mixture;
}

export function mixturesOf(law: Law, id: string, ways: readonly number[]): Mixtures {
  const own = linkLawIn(law, id)?.components;
  if (!own) return { joint: new Mixture([[0, 0, 1]], ways, 1 / 2) };
  const links = Object.values(law);
  const rest = EXPLORATION / (1 + links.length) / 2;
  const alike = links.filter((other) => String(other.ways) === String(ways));
  const pooled = poolOf(alike);
  const biased = pooled.filter(([fade, noise]) => fade + noise > 0);
  const lone = new Mixture(biased, ways, biased.length > 0 ? 1 / 4 : 1);
  if (links.length < SEVERAL_LINKS) return { joint: new Mixture([...own, [0, 0, rest]], ways, rest), lone };
  const borrowed = pooled.map(
    ([fade, noise, share]): Component => [fade, noise, (BORROWED * share) / alike.length],
  );
  const untried = biased.length > 0 ? 0 : BORROWED / alike.length;
  return { joint: new Mixture([...own, [0, 0, rest + RELEASED], ...borrowed], ways, rest + untried), lone };
}

/** The components of all these links, with their shares added. */
function poolOf(links: readonly LinkLaw[]): Component[] {
  const pooled = new Map<string, Component>();
  for (const [fade, noise, share] of links.flatMap(({ components }) => components)) {
    const key = `${fade} ${noise}`;
    pooled.set(key, [fade, noise, share + (pooled.get(key)?.[2] ?? 0)]);
  }
  return [...pooled.values()];
}

/** p/q of a frame. Over the links that it used, `logJoint` is Σ ln(q/p) and `loneExcess` is Σ (q/p − 1). */
export function weightOf(logJoint: number, loneExcess: number, linksInLaw: number): number {
  const lone = linksInLaw > 0 ? Math.max(0, 1 + loneExcess / linksInLaw) : 1;
  return 1 / (PLAIN_SHARE + LONE_SHARE * lone + (1 - PLAIN_SHARE - LONE_SHARE) * Math.exp(logJoint));
}
