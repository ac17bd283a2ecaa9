import type { Kernels } from "../../math/compiled/kernels.js";
import { lazy } from "../../math/lazy.js";
import { newKernels } from "../../math/memory/workspace.js";
import type { MixtureWeights } from "../../math/rare/mixture.js";
import type { Steps } from "../../math/steps.js";
import type { Catalog } from "../block/catalog.js";
import type { Island, IslandRequest } from "../engine/annealer.js";
import { type Finding, type Trial, Trials } from "../engine/trials.js";
import { fingerprintOf } from "../graph/fingerprint.js";
import type { Plan } from "../graph/plan.js";
import type { Assignments } from "../graph/selection.js";
import { type Experiment, graphOfCurve } from "../results/experiment.js";
import { messageOf } from "../text/phrases.js";
import { islandTallier } from "./island-tallier.js";
import { tallier } from "./tallier.js";
import type { Tally } from "./tally.js";

/** What all chunks of one sweep share. It is plain data. */
export interface Job extends Experiment {
  /** For each graph, the folder that its data files are read from. */
  readonly folders: readonly string[];
  /** In its place on a queue's worker: for each graph, where the copies of its data files lie. Nothing else is read. */
  readonly data?: readonly Readonly<Record<string, string>>[];
  readonly seed: number;
  readonly batchSize?: number;
  readonly profile?: boolean;
}

/** Some frames of one point. */
export interface Chunk {
  readonly curve: number;
  readonly values: Assignments;
  readonly hash: string;
  readonly first: number;
  readonly count: number;
  /** Under importance sampling: the weights of the proposal that they are drawn from. */
  readonly law?: MixtureWeights;
  /** Under annealing: the island that they are, which the check may have run already. */
  readonly island?: IslandRequest | Island;
  /** In place of any frames: a trial that helps to choose the method, its place in its round, and the time that it has. */
  readonly trial?: Trial & { readonly round: number; readonly place: number; readonly seconds?: number };
  /** For an island or a trial. */
  readonly counter?: string;
}

export type ChunkOutcome =
  { readonly tally: Tally } | { readonly finding: Finding } | { readonly failure: string };

/** A sweep has at most a few points in hand at once. */
const PIPELINES_KEPT = 4;

interface Built {
  readonly kernels: Kernels;
  run(chunk: Chunk): Steps<ChunkOutcome>;
}

export function chunkRunner(catalog: Catalog, job: Job): (chunk: Chunk) => Steps<ChunkOutcome> {
  const recent = new Map<string, Built>();
  // The garbage collector does not weigh shared memory, so the oldest pipeline's is used again, not dropped.
  const emptyKernels = (): Kernels => {
    if (recent.size < PIPELINES_KEPT) return newKernels();
    const [[hash, { kernels }]] = recent;
    recent.delete(hash);
    kernels.freeAll();
    return kernels;
  };
  const graphs = job.curves.map(({ graph }, curve) =>
    lazy(() => graphOfCurve(job, curve, catalog, job.folders[graph], job.data?.[graph])),
  );
  const planOf = ({ curve, values, hash }: Chunk): Plan => {
    const { plan } = graphs[curve]().at(values);
    if (fingerprintOf(plan) !== hash)
      throw new Error("a plugin or a data file has changed since the run began; start it again");
    return plan;
  };
  const build = (chunk: Chunk): Built => {
    const [plan, kernels] = [planOf(chunk), emptyKernels()];
    const run = chunk.trial ? trialRunner : chunk.island ? islandRunner : frameRunner;
    return { kernels, run: run(plan, job, chunk, kernels) };
  };
  return function* (chunk) {
    const key = JSON.stringify([chunk.hash, chunk.law, chunk.counter, chunk.trial && chunk.curve]);
    try {
      const built = recent.get(key) ?? build(chunk);
      recent.delete(key);
      recent.set(key, built);
      return yield* built.run(chunk);
    } catch (error) {
      recent.delete(key);
      return { failure: messageOf(error) };
    }
  };
}

type Runner = (plan: Plan, job: Job, first: Chunk, kernels: Kernels) => Built["run"];

const frameRunner: Runner = (plan, job, { law }, kernels) => {
  const tally = tallier(plan, { ...job, law }, kernels);
  return function* ({ first, count }) {
    yield;
    return { tally: tally(first, count) };
  };
};

const islandRunner: Runner = (plan, job, { counter }, kernels) => {
  const tally = islandTallier(plan, plan.counterNamed(counter), job, kernels);
  return function* ({ first, count, island }) {
    return { tally: yield* tally(island as IslandRequest | Island, first, count) };
  };
};

const trialRunner: Runner = (plan, { seed }, { counter }, kernels) => {
  const trials = new Trials(plan, plan.counterNamed(counter), seed, kernels);
  // A trial that waited behind a late one of the same point has no time left either.
  let isLate = false;
  return function* ({ trial }) {
    const finding: Finding = isLate ? { isLate } : yield* trials.run(trial as Trial, trial?.seconds);
    isLate = finding.isLate === true;
    return { finding };
  };
};
