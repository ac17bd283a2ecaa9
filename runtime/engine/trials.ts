// The runs that come before a point is counted under --rare. Each is plain data, so any worker can do it.
import type { Effort, Schedule } from "../../math/annealing/schedule.js";
import type { Start } from "../../math/annealing/scout.js";
import type { Kernels } from "../../math/compiled/kernels.js";
import { frameBytes } from "../../math/memory/layout.js";
import { sum } from "../../math/sequences.js";
import { before, type Steps } from "../../math/steps.js";
import type { Counter, Plan } from "../graph/plan.js";
import { messageOf } from "../text/phrases.js";
import { Annealer, type Island, type IslandRequest, partsOf } from "./annealer.js";
import { type Pilot, pilot } from "./pilot.js";

export type Trial =
  | { readonly kind: "pilot" }
  | { readonly kind: "scout"; readonly effort: Effort; readonly start?: Start }
  | ({ readonly kind: "island" } & IslandRequest);

/** It has the member of its trial's kind, unless it was late or failed. */
export interface Finding {
  readonly pilot?: Pilot & {
    readonly parts: readonly string[];
    /** What a frame's ports hold, which stands in for its cost. Time would differ between machines. */
    readonly bytes: number;
    readonly hasChannels: boolean;
  };
  readonly scout?: {
    readonly schedule?: Schedule;
    readonly hasTooManyNumbers?: boolean;
    readonly obstacle?: "mean" | "nothing" | "unlearnt";
  };
  readonly island?: Island;
  readonly isLate?: boolean;
  /** What a block threw at a frame that annealing made. */
  readonly error?: string;
}

/** Runs one point's trials. It has the kernels to itself. */
export class Trials {
  #annealer?: Annealer;

  constructor(
    readonly plan: Plan,
    readonly counter: Counter,
    readonly seed: number,
    readonly kernels: Kernels,
  ) {}

  *annealer(): Steps<Annealer> {
    this.#annealer ??= yield* Annealer.of(this.plan, this.counter, this.seed, this.kernels);
    return this.#annealer;
  }

  *run(trial: Trial, seconds = Infinity): Steps<Finding> {
    const deadline = performance.now() + 1000 * seconds;
    if (trial.kind === "pilot") return yield* this.#pilot(deadline);
    try {
      return (yield* before(deadline, this.#anneal(trial))) ?? { isLate: true };
    } catch (error) {
      this.#annealer = undefined;
      return { error: messageOf(error) };
    }
  }

  *#pilot(deadline: number): Steps<Finding> {
    const { plan, counter, seed, kernels } = this;
    this.#annealer = undefined;
    kernels.freeAll();
    const found = yield* pilot(plan, counter, seed, kernels, deadline);
    const ports = new Set(plan.readsFor([counter.port], plan.rounds).map(({ port }) => port));
    const bytes = sum([...ports].map((port) => frameBytes(plan.shapeOf(port).layout)));
    const feeding = new Set(plan.blocksFeeding([counter.port]).map(({ id }) => id));
    const hasChannels = plan.channels.some(({ id }) => feeding.has(id));
    return { pilot: { ...found, parts: partsOf(plan, counter).map(({ name }) => name), bytes, hasChannels } };
  }

  *#anneal(trial: Exclude<Trial, { kind: "pilot" }>): Steps<Finding> {
    const annealer = yield* this.annealer();
    if (trial.kind === "island") return { island: yield* annealer.island(trial) };
    if (!annealer.survey.isBounded) return { scout: { obstacle: "mean" } };
    // Noise is only ever made strong, so with noise alone the two starts are the same.
    const sources = annealer.survey.layout.sources.filter(
      ({ isNoise }) => trial.start !== "strong" || !isNoise,
    );
    if (sources.length === 0) return { scout: { obstacle: "nothing" } };
    const schedule = yield* annealer.scout(trial.effort, trial.start);
    return {
      scout: schedule
        ? { schedule, hasTooManyNumbers: annealer.survey.hasTooManyNumbers }
        : { obstacle: "unlearnt" },
    };
  }
}
