import type { Catalog } from "../block/catalog.js";
import { Graph } from "../graph/graph.js";
import type { Assignments } from "../graph/selection.js";
import { type Bundle, Sources } from "../graph/sources.js";
import type { Json } from "../text/json-tree.js";
import { messageOf } from "../text/phrases.js";
import { type Tally, tallier } from "./tally.js";

/** What all chunks of one sweep share. It is plain data. */
export interface Job {
  readonly bundle: Bundle;
  readonly folder: string;
  readonly set: Assignments;
  readonly patches: readonly Json[];
  readonly seed: number;
  readonly batchSize?: number;
}

/** Some frames of one point. */
export interface Chunk {
  readonly variants: readonly string[];
  readonly values: Assignments;
  readonly first: number;
  readonly count: number;
}

export type ChunkOutcome = { readonly tally: Tally } | { readonly failure: string };

/** A sweep has at most a few points in hand at once. */
const PIPELINES_KEPT = 3;

export function chunkRunner(
  catalog: Catalog,
  { bundle, folder, set, patches, seed, batchSize }: Job,
): (chunk: Chunk) => ChunkOutcome {
  const sources = Sources.fromBundle(bundle, folder);
  const built = new Map<string, ReturnType<typeof tallier>>();
  return ({ variants, values, first, count }) => {
    try {
      const key = JSON.stringify([variants, values]);
      const run =
        built.get(key) ??
        tallier(new Graph(catalog, sources, { variants, set, patches }, values).plan, seed, batchSize);
      built.delete(key);
      built.set(key, run);
      if (built.size > PIPELINES_KEPT) built.delete([...built.keys()][0]);
      return { tally: run(first, count) };
    } catch (error) {
      return { failure: messageOf(error) };
    }
  };
}
