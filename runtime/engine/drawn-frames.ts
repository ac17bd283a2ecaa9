// The frames of one point, by their numbers, as a run draws them: plain, weighted or annealed.
import type { Effort } from "../../math/annealing/schedule.js";
import { Impairments } from "../../math/channel/impairments.js";
import type { Kernels } from "../../math/compiled/kernels.js";
import { newKernels } from "../../math/memory/workspace.js";
import { Tape } from "../../math/random/tape.js";
import { DrawRecord, RecordedImpairments } from "../../math/rare/draw-record.js";
import { finish, type Steps } from "../../math/steps.js";
import type { Graph } from "../graph/graph.js";
import type { Plan } from "../graph/plan.js";
import type { Island, LostFrame } from "./annealer.js";
import type { PortBatch } from "./block-operator.js";
import { DEFAULT_SEED } from "./frame.js";
import { chooseMethod } from "./method-choice.js";
import { Pipeline, type PipelineOptions } from "./pipeline.js";
import { samplerModule } from "./sampler-module.js";
import { isWeighted, KEPT_FRAMES, type Sampling } from "./sampling.js";
import { defineService } from "./services.js";
import { type Finding, Trials } from "./trials.js";

/** Which run's frames to replay. */
export interface FrameDraw {
  readonly seed?: number;
  /** Those of a run with this option; by default as the graph's "stop" says. */
  readonly rare?: boolean;
  /** The counter that the run went by. */
  readonly counter?: string;
}

export function isRare({ document }: Graph, { rare }: FrameDraw): boolean {
  return rare ?? document.stop.get("rare")?.value === true;
}

export interface Replayed {
  readonly batches: ReadonlyMap<string, PortBatch>;
  /** The number of plain frames that this one counts for, unless it is plain. */
  readonly weight?: number;
}

/** Runs one frame. Its batches hold until the next. */
export type Replay = (index: number) => Replayed;

type ReplayOptions = Pick<PipelineOptions, "watched" | "bindings" | "runsAllRounds" | "kernels">;

/** An island keeps the last frame of every few chains. Together these stand for as much as all of its lost frames. */
export function keptFrames({ lost, chains }: Island): (LostFrame & { readonly slot: number })[] {
  return lost
    .slice(-chains)
    .map((frame, slot) => ({ ...frame, slot, mass: (frame.mass * lost.length) / KEPT_FRAMES }))
    .filter(({ slot }) => slot % (chains / KEPT_FRAMES) === 0);
}

interface Kept {
  readonly row: Uint8Array;
  readonly weight: number;
}

const known = new WeakMap<Plan, Map<string, DrawnFrames>>();

export class DrawnFrames {
  /** By island. */
  readonly #kept = new Map<number, Kept[]>();
  /** One caller may begin an island while another's is paused, and they share their chains. */
  #inHand?: Steps<void>;

  /** Under --rare this takes seconds, the first time for each point. */
  static *of(graph: Graph, draw: FrameDraw): Steps<DrawnFrames> {
    const [{ plan }, { seed = DEFAULT_SEED }] = [graph, draw];
    if (!isRare(graph, draw)) return new DrawnFrames(plan, seed);
    const counter = plan.counterNamed(draw.counter);
    const [own, key] = [known.get(plan) ?? new Map<string, DrawnFrames>(), `${seed} ${counter.name}`];
    known.set(plan, own);
    if (!own.has(key)) {
      const trials = new Trials(plan, counter, seed, newKernels());
      const choice = chooseMethod(counter.name);
      let round = choice.next();
      while (!round.done) {
        const findings: Finding[] = [];
        for (const trial of round.value.trials) findings.push(yield* trials.run(trial));
        round = choice.next(findings);
      }
      own.set(key, new DrawnFrames(plan, seed, round.value.sampling, trials));
    }
    return own.get(key) as DrawnFrames;
  }

  private constructor(
    readonly plan: Plan,
    readonly seed: number,
    readonly sampling?: Sampling,
    readonly trials?: Trials,
  ) {}

  get isWeighted(): boolean {
    return isWeighted(this.sampling);
  }

  /** At an annealed point: the numbers of the lost frames that an island kept. */
  *keptIn(island: number): Steps<number[]> {
    while (!this.#kept.has(island)) {
      this.#inHand ??= this.#anneal(island);
      if (this.#inHand.next().done) this.#inHand = undefined;
      yield;
    }
    return (this.#kept.get(island) as Kept[]).map((_, i) => island * this.#islandFrames + i);
  }

  replay(options: ReplayOptions): Replay {
    if (this.sampling?.annealing) return this.#annealedReplay(this.plan, options);
    const law = this.sampling?.law;
    const run = this.#runner(this.plan, { ...options, law });
    return (index) => {
      const { batches, pipeline } = run(index);
      return { batches, weight: law && pipeline.weightOf(index) };
    };
  }

  /** The same frames, with the same fades and noise, in a graph that has been changed. */
  replayIn(changed: Plan, options: ReplayOptions): Replay {
    if (this.sampling?.annealing) return this.#annealedReplay(changed, options);
    const weights = this.sampling?.law;
    if (!weights) return this.#runner(changed, options);
    const record = new DrawRecord();
    const watched = this.plan.counters.map(({ port }) => port);
    const bindings = [samplerModule(this.plan, { weights, record })];
    const original = this.#runner(this.plan, { watched, bindings, kernels: options.kernels });
    const recorded = defineService(Impairments, new RecordedImpairments(record));
    const again = this.#runner(changed, { ...options, bindings: [recorded, ...(options.bindings ?? [])] });
    return (index) => {
      record.values.clear();
      original(index);
      return again(index);
    };
  }

  get #islandFrames(): number {
    return this.sampling?.annealing?.islandFrames ?? 1;
  }

  *#anneal(index: number): Steps<void> {
    const annealer = yield* (this.trials as Trials).annealer();
    const frames = keptFrames(yield* annealer.island({ index, effort: this.sampling?.annealing as Effort }));
    this.#kept.set(
      index,
      frames.map((frame) => ({
        row: annealer.tape.save(frame.slot),
        weight: frame.mass * this.#islandFrames,
      })),
    );
  }

  /** A frame that its island did not keep is a plain one. */
  #annealedReplay(plan: Plan, options: ReplayOptions): Replay {
    const kernels: Kernels = options.kernels ?? newKernels();
    const tape = new Tape(kernels, finish((this.trials as Trials).annealer()).survey.layout, 1);
    const [plain, taped] = [
      this.#runner(plan, { ...options, kernels }),
      this.#runner(plan, { ...options, tape }),
    ];
    return (index) => {
      const [island, place] = [Math.floor(index / this.#islandFrames), index % this.#islandFrames];
      if (place < KEPT_FRAMES) finish(this.keptIn(island));
      const kept = this.#kept.get(island)?.[place];
      if (!kept) return plain(index);
      tape.load(0, kept.row);
      tape.startAt(tape.frameIndexIn(0));
      return { batches: taped(tape.frameIndexIn(0)).batches, weight: kept.weight };
    };
  }

  /** A block that has thrown leaves its pipeline of no use, so the next frame gets a new one. */
  #runner(
    plan: Plan,
    options: Omit<PipelineOptions, "seed">,
  ): (index: number) => { batches: Map<string, PortBatch>; pipeline: Pipeline } {
    let pipeline: Pipeline | undefined;
    return (index) => {
      if (!pipeline || pipeline.hasFailed)
        pipeline = new Pipeline(plan, { ...options, seed: this.seed, batchSize: 1 });
      return { batches: pipeline.batchAt(options.watched, index, 1), pipeline };
    };
  }
}
