import { Impairments } from "../../math/channel/impairments.js";
import type { Kernels } from "../../math/compiled/kernels.js";
import { frameBytes } from "../../math/memory/layout.js";
import { Workspace } from "../../math/memory/workspace.js";
import type { ImportanceSampler } from "../../math/rare/importance-sampler.js";
import { type Failure, Learner } from "../../math/rare/learner.js";
import type { MixtureWeights } from "../../math/rare/mixture.js";
import type { Draw } from "../../math/rare/sampled-link.js";
import { sum } from "../../math/sequences.js";
import { before, type Steps } from "../../math/steps.js";
import type { Counter, Plan } from "../graph/plan.js";
import { Pipeline, pluginBindings } from "./pipeline.js";
import { samplerModule } from "./sampler-module.js";
import { scoreOf, valueIn } from "./score.js";
import { servicesFor } from "./services.js";

/** What a pilot run found. */
export interface Pilot {
  readonly frames: number;
  /** Set if the point is to run plain, whatever annealing would say. */
  readonly plain?: "cheaper" | "mean";
  /** Set if the importance sampler seems to help. */
  readonly sampler?: {
    readonly weights: MixtureWeights;
    /** Its estimate of the mean score, and the effective failures behind that. */
    readonly estimate: number;
    readonly failures: number;
  };
  /** True if the time ran out first. */
  readonly isLate?: boolean;
}

/** Where frames fail this often, plain ones cost less than a check. */
export const PLAIN_RATE = 3e-4;
/** About how many plain frames a weighted one costs. */
export const SAMPLER_COST = 8;

/** Pilot frames are numbered from here, far beyond those that are counted. */
const FIRST_FRAME = 2 ** 48;
const STEP = 128;
/** A point with this many failures among its first plain frames needs no help. */
const [PLAIN_FRAMES, PLAIN_FAILURES] = [1024, 6];
const [FIRST_ROUND, GROWTH] = [400, 1.3];
/** The pilot has learnt enough at so many effective failures, and so many more for each link. */
const [ENOUGH, ENOUGH_FOR_LINK] = [60, 15];
/** After this many frames it settles for half as many. */
const PATIENCE = 20_000;
/** It gives up after frames whose ports hold this many bytes in all, within these limits. */
const [MOST_BYTES, FEWEST_FRAMES, MOST_FRAMES] = [1e9, 16_000, 100_000];
/** A pilot that has not learnt enough by these shares of that limit looks for the blocks that matter, and starts again. */
const RESTARTS = [0.05, 0.15, 0.4];
const MOST_FAILURES_IN_ROUND = 1000;

/** Runs trial frames, and learns a proposal under which a counter's failures are common. At the deadline it gives what it has. */
export function* pilot(
  plan: Plan,
  counter: Counter,
  seed: number,
  kernels: Kernels,
  deadline: number,
): Steps<Pilot> {
  const form = counter.shape.kind === "statistic" ? counter.shape.name.form : "rate";
  if (form === "ratio") return { frames: 0, plain: "mean" };
  const run = new PilotRun(plan, counter, seed, kernels, form === "rate" && !hasOwnImpairments(plan));
  const isLate = (yield* before(deadline, run.explore())) === undefined;
  return { ...run.findings, ...(isLate && { isLate }) };
}

class PilotRun {
  readonly #pipeline: Pipeline;
  readonly #sampler?: ImportanceSampler;
  readonly #mostFrames: number;
  #frames = 0;
  #plain?: Pilot["plain"];
  #learner = new Learner();
  #weights: MixtureWeights = {};
  /** Of the round in hand: its failures, and their number. A mean's value counts as a share of one. */
  #failures: Failure[] = [];
  #lost = 0;

  constructor(plan: Plan, counter: Counter, seed: number, kernels: Kernels, canSample: boolean) {
    const [watched, bindings] = [plan.counters.map(({ port }) => port), canSample ? [samplerModule(plan)] : []];
    this.#pipeline = new Pipeline(plan, { seed, watched, kernels, bindings });
    this.#sampler = canSample ? (this.#pipeline.services.get(Impairments) as ImportanceSampler) : undefined;
    const bytes = sum(plan.portsInUse().map((id) => frameBytes(plan.shapeOf(id).layout)));
    this.#mostFrames = Math.min(MOST_FRAMES, Math.max(FEWEST_FRAMES, MOST_BYTES / bytes));
    this.#pipeline.port(counter.port).subscribe((batch) => {
      for (let slot = 0; slot < batch.count; slot++) {
        const value = valueIn(batch, slot);
        if (counter.shape.kind === "statistic" && !(value >= 0 && value <= 1)) this.#plain = "mean";
        if (value === 0) continue;
        this.#lost += Math.min(1, Math.abs(value));
        this.#failures.push({ value: scoreOf(counter, value), draws: this.#drawsIn(batch.first + slot) });
      }
    });
  }

  get findings(): Pilot {
    const [learner, weights, frames] = [this.#learner, this.#weights, this.#frames];
    const isCommon = learner.frameErrorRate >= PLAIN_RATE && learner.effectiveFailures >= PLAIN_FAILURES;
    if (this.#plain || isCommon) return { frames, plain: this.#plain ?? "cheaper" };
    if (learner.links === 0 || learner.savingOf(weights) < SAMPLER_COST) return { frames };
    return { frames, sampler: { weights, estimate: learner.meanValue, failures: learner.effectiveFailures } };
  }

  *explore(): Steps<true> {
    yield* this.#round(PLAIN_FRAMES, PLAIN_FAILURES);
    if (this.#lost >= PLAIN_FAILURES) this.#plain ??= "cheaper";
    if (!this.#plain && this.#sampler?.links.length) yield* this.#learn(this.#sampler);
    return true;
  }

  *#learn(sampler: ImportanceSampler): Steps<void> {
    for (let [frames, restarts] = [FIRST_ROUND, 0]; this.#frames < this.#mostFrames; frames *= GROWTH) {
      let [learner, weights] = [this.#learner, this.#weights];
      if (this.#frames > Math.max(4 * PLAIN_FRAMES, RESTARTS[restarts] * this.#mostFrames)) {
        const emphasised = learner.emphasised(weights);
        if (emphasised) [learner, weights] = [new Learner(), emphasised];
        restarts++;
      }
      sampler.weights = weights;
      const run = yield* this.#round(frames, MOST_FAILURES_IN_ROUND);
      learner.add(weights, run, this.#failures);
      [this.#learner, this.#weights] = [learner, learner.fit(weights)];
      const enough = (ENOUGH + ENOUGH_FOR_LINK * learner.links) / (1 + this.#frames / PATIENCE);
      if (frames > FIRST_ROUND && learner.effectiveFailures >= enough) return;
      if (learner.links === 0 && this.#frames > FEWEST_FRAMES) return;
    }
  }

  /** Returns the frames run, which are fewer once there are `enough` failures. */
  *#round(frames: number, enough: number): Steps<number> {
    const start = this.#frames;
    [this.#failures, this.#lost] = [[], 0];
    while (this.#frames < start + frames && this.#lost < enough) {
      this.#pipeline.run(FIRST_FRAME + this.#frames, STEP);
      this.#frames += STEP;
      yield;
    }
    return this.#frames - start;
  }

  #drawsIn(frame: number): Map<string, Draw> {
    const links = this.#sampler?.links ?? [];
    return new Map(
      links.flatMap((link) => [link.drawOf(frame) ?? []].flat().map((draw) => [link.id, draw] as const)),
    );
  }
}

function hasOwnImpairments(plan: Plan): boolean {
  const plugins = pluginBindings(plan);
  return (
    plugins.length > 0 &&
    servicesFor(() => new Workspace(), 0, plugins).get(Impairments).constructor !== Impairments
  );
}
