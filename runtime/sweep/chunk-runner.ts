import type { Kernels } from "../../math/compiled/kernels.js";
import { lazy } from "../../math/lazy.js";
import { newKernels } from "../../math/memory/workspace.js";
import type { Catalog } from "../block/catalog.js";
import { fingerprintOf } from "../graph/fingerprint.js";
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
}

export type ChunkOutcome = { readonly tally: Tally } | { readonly failure: string };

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
  const build = ({ curve, values, hash }: Chunk): Built => {
    const { plan } = graphs[curve]().at(values);
    if (fingerprintOf(plan) !== hash)
      throw new Error("a plugin or a data file has changed since the run began; start it again");
    const kernels = emptyKernels();
    return { kernels, tally: tallier(plan, job, kernels) };
  };
  return (chunk) => {
    try {
      const built = recent.get(chunk.hash) ?? build(chunk);
      recent.delete(chunk.hash);
      recent.set(chunk.hash, built);
      return { tally: built.tally(chunk.first, chunk.count) };
    } catch (error) {
      recent.delete(chunk.hash);
      return { failure: messageOf(error) };
    }
  };
}
