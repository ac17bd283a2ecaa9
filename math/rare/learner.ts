import { range, sum } from "../sequences.js";
import type { FailedDraw } from "./fitting.js";
import { effectiveCount, fitEmphasis, fitMixture } from "./fitting.js";
import type { Mixtures, MixtureWeights } from "./mixture.js";
import { mixturesOf, weightOf, weightsOfLink } from "./mixture.js";
import type { Draw } from "./sampled-link.js";

/** A pilot frame that failed. */
export interface Failure {
  /** How much it matters. */
  readonly value: number;
  /** By link. */
  readonly draws: ReadonlyMap<string, Draw>;
}

interface Round {
  readonly frames: number;
  readonly weigh: (failure: Failure) => number;
}

const MOST_FAILURES_FITTED = 400;
/** A fit rests on at least this many effective failures. */
const [FEWEST_FITTED, FEWEST_FOR_EMPHASIS] = [25, 50];

/**
 * Learns the mixture's weights by the cross-entropy method: each link's shares are fitted to the failures, by their weights.
 * Every round's failures are kept, and weighted as if drawn from all the rounds' proposals together (Cornuet and others).
 */
export class Learner {
  readonly #rounds: Round[] = [];
  /** `density` is Σ frames·q/p over the rounds, so a failure's weight is its inverse. */
  readonly #failures: { failure: Failure; density: number }[] = [];
  readonly #sizes = new Map<string, number[]>();

  /** Takes in a round of frames that were drawn by `mixture`. */
  add(mixture: MixtureWeights, frames: number, failures: readonly Failure[]): void {
    for (const { draws } of failures)
      for (const [id, { ratios: own }] of draws)
        this.#sizes.set(
          id,
          own.map(({ length }) => length),
        );
    const round = { frames, weigh: this.#weigherFor(mixture) };
    const densityIn = ({ frames, weigh }: Round, failure: Failure): number => frames / weigh(failure);
    for (const kept of this.#failures) kept.density += densityIn(round, kept.failure);
    this.#rounds.push(round);
    for (const failure of failures)
      this.#failures.push({ failure, density: sum(this.#rounds.map((each) => densityIn(each, failure))) });
  }

  get links(): number {
    return this.#sizes.size;
  }

  get effectiveFailures(): number {
    return effectiveCount(this.#weights);
  }

  /** The frame error rate, as the pilot's own frames give it. */
  get frameErrorRate(): number {
    return sum(this.#failures.map(({ density }) => 1 / density));
  }

  /** Likewise, the mean of the failures' values over all frames. */
  get meanValue(): number {
    return sum(this.#weights);
  }

  /** By how many times fewer frames `mixture` would reach a given precision than plain frames do: E[v²]/E[v²·p/q], under p. */
  savingOf(mixture: MixtureWeights): number {
    const [weights, weigh] = [this.#weights, this.#weigherFor(mixture)];
    const squares = this.#failures.map(({ failure }, i) => failure.value * weights[i]);
    return sum(squares) / sum(squares.map((square, i) => square * weigh(this.#failures[i].failure)));
  }

  /** The shares that fit the failures, with the emphasis that they were drawn under. */
  fit(earlier: MixtureWeights): MixtureWeights {
    const fitted = [...this.#samples(FEWEST_FITTED + this.links)].map(([id, samples]) => {
      const [ways, emphasis] = [this.#sizes.get(id) as number[], weightsOfLink(earlier, id)?.emphasis];
      return [id, { ways, components: fitMixture(ways, samples), ...(emphasis && { emphasis }) }] as const;
    });
    return Object.fromEntries(fitted.sort(([a], [b]) => (a < b ? -1 : 1)));
  }

  /** The mixture with a new emphasis, if some blocks clearly matter more. The failures kept here do not apply to it. */
  emphasised(mixture: MixtureWeights): MixtureWeights | undefined {
    const fitted = [...this.#samples(FEWEST_FOR_EMPHASIS)].flatMap(([id, samples]) => {
      const [emphasis, own] = [fitEmphasis(samples), weightsOfLink(mixture, id)];
      return emphasis && own ? [[id, { ...own, emphasis }]] : [];
    });
    return fitted.length > 0 ? { ...mixture, ...Object.fromEntries(fitted) } : undefined;
  }

  /** By link. While a few failures hold nearly all the weight, a power flattens the weights, so that the mixture moves in steps. */
  #samples(fewest: number): Map<string, FailedDraw[]> {
    const weights = this.#weights;
    const heaviest = range(0, weights.length)
      .filter((i) => weights[i] > 0)
      .sort((a, b) => weights[b] - weights[a])
      .slice(0, MOST_FAILURES_FITTED);
    const flattened = (power: number): number[] =>
      heaviest.map((i) => Math.exp(power * Math.log(weights[i] / weights[heaviest[0]])));
    let power = 1;
    while (power > 0.01 && effectiveCount(flattened(power)) < Math.min(fewest, heaviest.length / 2))
      power *= 0.8;
    const chosen = flattened(power);
    const samplesOf = (id: string): FailedDraw[] =>
      heaviest.flatMap((i, at) => {
        const draw = this.#failures[i].failure.draws.get(id);
        return draw ? [{ ...draw, weight: chosen[at] }] : [];
      });
    return new Map([...this.#sizes.keys()].map((id) => [id, samplesOf(id)]));
  }

  get #weights(): number[] {
    return this.#failures.map(({ failure, density }) => failure.value / density);
  }

  #weigherFor(mixture: MixtureWeights): (failure: Failure) => number {
    const [known, { length }] = [new Map<string, Mixtures>(), Object.keys(mixture)];
    return ({ draws }) => {
      let [logJoint, loneExcess] = [0, 0];
      for (const [id, { ratios }] of draws) {
        const { joint, lone } = known.get(id) ?? mixturesOf(mixture, id, this.#sizes.get(id) as number[]);
        known.set(id, { joint, lone });
        logJoint += Math.log(joint.likelihoodRatio(...ratios));
        loneExcess += (lone?.likelihoodRatio(...ratios) ?? 1) - 1;
      }
      return weightOf(logJoint, loneExcess, length);
    };
  }
}
