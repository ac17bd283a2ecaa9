import { fail } from "../runtime/input-error.js";
import { type Merged, mergeResults } from "../runtime/results/merge.js";
import type { Results } from "../runtime/results/results.js";
import { readResults } from "../runtime/results/results-file.js";
import { type CatalogOptions, loadCatalog } from "./load-graph.js";
/** Adds up the shards of one run, given as results or as the paths of their files. */
export async function merge(
  shards: readonly (Results | string)[],
  options: CatalogOptions = {},
): Promise<Merged> {
  if (!Array.isArray(shards)) fail(undefined, "merge takes one list of all the shards; write merge([a, b])");
  if (shards.length === 0) fail(undefined, "there is nothing to merge; give the shards' results");
  const inputs = shards.map((shard, i) =>
    typeof shard === "string"
      ? { file: shard, results: readResults(shard) }
      : { file: `input ${i + 1}`, results: shard },
  );
  return mergeResults(inputs, await loadCatalog(options));
}
