import type { Catalog } from "../block/catalog.js";
import { fingerprintOf } from "../graph/fingerprint.js";
import type { Assignments } from "../graph/selection.js";
import { type Experiment, graphOfCurve } from "../results/experiment.js";
import { messageOf } from "../text/phrases.js";
import { type Tally, tallier } from "./tally.js";

/** What all chunks of one sweep share. It is plain data. */
export interface Job extends Experiment {
  /** For each graph, the folder that its data files are read from. */
  readonly folders: readonly string[];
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

export function chunkRunner(catalog: Catalog, job: Job): (chunk: Chunk) => ChunkOutcome {
  const built = new Map<string, ReturnType<typeof tallier>>();
  const build = ({ curve, values, hash }: Chunk): ReturnType<typeof tallier> => {
    const { plan } = graphOfCurve(job, curve, catalog, job.folders[job.curves[curve].graph]).at(values);
    if (fingerprintOf(plan) !== hash)
      throw new Error("a worker built another graph than the run's; give it the same data files and plugins");
    return tallier(plan, job);
  };
  return (chunk) => {
    try {
      const run = built.get(chunk.hash) ?? build(chunk);
      built.delete(chunk.hash);
      built.set(chunk.hash, run);
      if (built.size > PIPELINES_KEPT) built.delete([...built.keys()][0]);
      return { tally: run(chunk.first, chunk.count) };
    } catch (error) {
      return { failure: messageOf(error) };
    }
  };
}
