import { Chains } from "../../math/annealing/chains.js";
import { anneal } from "../../math/annealing/island.js";
import type { Effort, Schedule } from "../../math/annealing/schedule.js";
import { type Start, scout } from "../../math/annealing/scout.js";
import { isWeak } from "../../math/annealing/width.js";
import type { Kernels } from "../../math/compiled/kernels.js";
import { Tape } from "../../math/random/tape.js";
import type { MixtureWeights } from "../../math/rare/mixture.js";
import { range } from "../../math/sequences.js";
import type { Steps } from "../../math/steps.js";
import type { Counter, Plan } from "../graph/plan.js";
import { isMean, scoreOf, valueIn } from "./score.js";
import { type Survey, survey } from "./survey.js";
import { TapedGraph } from "./taped-graph.js";

const MOST_CHAINS = 128;
/** Scouts are numbered from here, far beyond the islands. */
const FIRST_SCOUT = 2 ** 48;

/** One of an island's typical lost frames. */
export interface LostFrame {
  /** The probability that it stands for. */
  readonly mass: number;
  /** What it adds to the counter, and to each of the counter's parts. */
  readonly values: readonly number[];
  /** Likewise, in wrong symbols. */
  readonly symbols: readonly number[];
  /** True if some source is so weak in it as it is in few frames. */
  readonly hasWeakSource: boolean;
  /** Its weight p/q under the importance sampler, if that was asked for. */
  readonly weight?: number;
}

export interface Island {
  /** Of the mean score, at each stage. */
  readonly estimates: readonly number[];
  readonly chains: number;
  /** The last of them, one for each chain, are still on the tape. */
  readonly lost: readonly LostFrame[];
}

export interface IslandRequest {
  readonly index: number;
  readonly effort: Effort;
  /** By default that of a scout with the same effort. */
  readonly schedule?: Schedule;
  /** Those of an importance sampler that is being checked. */
  readonly weights?: MixtureWeights;
}

/** The counters of errors that add up to this one. */
export function partsOf(plan: Plan, counter: Counter): Counter[] {
  const feeding = new Set(plan.blocksFeeding([counter.port]));
  return plan.counters.filter(
    (other) =>
      other.name !== counter.name &&
      [other, counter].every(({ shape }) => shape.kind === "errors") &&
      feeding.has(plan.blockOf(other.port)),
  );
}

/** Anneals one counter of a graph, which it knows only by running it. */
export class Annealer {
  readonly tape: Tape;
  readonly #counters: readonly Counter[];
  readonly #chains: Chains;
  readonly #graph: TapedGraph;
  readonly #schedules = new Map<string, Schedule | undefined>();
  #weigher?: { readonly key: string; readonly graph: TapedGraph };

  /** It empties the kernels. */
  static *of(plan: Plan, counter: Counter, seed: number, kernels: Kernels): Steps<Annealer> {
    return new Annealer(plan, counter, seed, kernels, yield* survey(plan, counter, seed, kernels));
  }

  private constructor(
    readonly plan: Plan,
    readonly counter: Counter,
    readonly seed: number,
    kernels: Kernels,
    readonly survey: Survey,
  ) {
    this.tape = new Tape(kernels, survey.layout, MOST_CHAINS);
    this.#counters = [counter, ...partsOf(plan, counter)];
    this.#graph = this.#tapedGraph();
    const [isOfMean, last] = [isMean(counter.shape), survey.layout.sources.length - 1];
    // A mean's frame fails if a uniform number is below its value. Since that number is widened too, frames with tiny
    // values fail at first, and the part of the mean that they hold is not lost.
    const uniformIn = (slot: number): number => -Math.expm1(-this.tape.powerIn(slot, last));
    const score = (count: number, scores: Float64Array): void =>
      this.#graph.run(count, (slot, ports, at) => {
        const own = scoreOf(counter, valueIn(ports[0], at));
        scores[slot] = isOfMean ? Number(uniformIn(slot) < own) : own;
      });
    this.#chains = new Chains(this.tape, score, seed);
  }

  /** Gives nothing if no frames could be made to fail. */
  *scout(effort: Effort, start: Start = "wide"): Steps<Schedule | undefined> {
    const key = `${effort.chains} ${effort.moves} ${start}`;
    if (!this.#schedules.has(key))
      this.#schedules.set(key, yield* scout(this.#chains, effort, start, FIRST_SCOUT + effort.moves));
    return this.#schedules.get(key);
  }

  *island({ index, effort, schedule, weights }: IslandRequest): Steps<Island> {
    const seen: Omit<LostFrame, "mass">[] = [];
    const visit = (): void => {
      const weighed = weights && this.#weigh(weights, effort.chains);
      this.#graph.run(effort.chains, (slot, ports, at) => {
        const values = ports.map((batch) => valueIn(batch, at));
        const symbols = ports.map(({ shape, buffer }) =>
          shape.kind === "errors" ? buffer.elements()[at * buffer.layout.pitch + 1] : 0,
        );
        seen.push({ values, symbols, weight: weighed?.[slot], hasWeakSource: this.#hasWeakSource(slot) });
      });
    };
    const followed = schedule ?? ((yield* this.scout(effort)) as Schedule);
    const estimates = yield* anneal(this.#chains, followed, effort, index, visit);
    // The frames were drawn in proportion to their scores.
    const massOf = (value: number): number =>
      value && estimates[estimates.length - 1] / seen.length / scoreOf(this.counter, value);
    return {
      estimates,
      chains: effort.chains,
      lost: seen.map((frame) => ({ ...frame, mass: massOf(frame.values[0]) })),
    };
  }

  #hasWeakSource(slot: number): boolean {
    return this.tape.layout.sources.some(({ shape }, source) => isWeak(this.tape.powerIn(slot, source), shape));
  }

  /** p/q of each frame on the tape. */
  #weigh(weights: MixtureWeights, count: number): number[] {
    const key = JSON.stringify(weights);
    if (this.#weigher?.key !== key) this.#weigher = { key, graph: this.#tapedGraph(weights) };
    const { graph } = this.#weigher;
    const weighed = range(0, count);
    graph.run(count, (slot, _ports, _at, frame) => {
      weighed[slot] = graph.pipeline.weightOf(frame);
    });
    return weighed;
  }

  #tapedGraph(law?: MixtureWeights): TapedGraph {
    const { plan, seed, tape, survey } = this;
    const watched = this.#counters.map(({ port }) => port);
    return new TapedGraph(plan, { seed, watched, tape, law, readsIndex: survey.readsIndex });
  }
}
