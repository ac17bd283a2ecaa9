import type { Kernels } from "../../math/compiled/kernels.js";
import { lazy } from "../../math/lazy.js";
import { newKernels } from "../../math/memory/workspace.js";
import type { Law } from "../../math/rare/mixture.js";
import type { Catalog } from "../block/catalog.js";
import { pilot } from "../engine/pilot.js";
import type { Sampling } from "../engine/sampling.js";
import { fingerprintOf } from "../graph/fingerprint.js";
import type { Plan } from "../graph/plan.js";
import type { Assignments } from "../graph/selection.js";
import { type Experiment, graphOfCurve } from "../results/experiment.js";
import { messageOf } from "../text/phrases.js";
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
  /** For a weighted point: the law that they are drawn by. */
  readonly law?: Law;
  /** In place of any frames: the counter that the point's pilot is to be run for. */
  readonly pilot?: string;
}

export type ChunkOutcome =
  { readonly tally: Tally } | { readonly sampling: Sampling } | { readonly failure: string };

/** A sweep has at most a few points in hand at once. */
const PIPELINES_KEPT = 4;

interface Built {
  readonly kernels: Kernels;
  readonly tally: ReturnType<typeof tallier>;
}

export function chunkRunner(catalog: Catalog, job: Job): (chunk: Chunk) => ChunkOutcome {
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
    return { kernels, tally: tallier(plan, { ...job, law: chunk.law }, kernels) };
  };
  const pilotKernels = lazy(newKernels);
  return (chunk) => {
    const key = chunk.hash + (chunk.law ? JSON.stringify(chunk.law) : "");
    try {
      if (chunk.pilot !== undefined) {
        pilotKernels().freeAll();
        return { sampling: pilot(planOf(chunk), job.seed, chunk.pilot, pilotKernels()) };
      }
      const built = recent.get(key) ?? build(chunk);
      recent.delete(key);
      recent.set(key, built);
      return { tally: built.tally(chunk.first, chunk.count) };
    } catch (error) {
      recent.delete(key);
      return { failure: messageOf(error) };
    }
  };
}
