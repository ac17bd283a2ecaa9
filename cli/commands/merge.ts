import { loadCatalog } from "../../analysis/load-graph.js";
import { mergeResults } from "../../runtime/results/merge.js";
import { ResultsFile, readResults, resultsText } from "../../runtime/results/results-file.js";
import { listed } from "../../runtime/text/phrases.js";
import { resultsHeading, resultsTable } from "../format/results-table.js";
import type { PluginFlags } from "../options.js";
import { print } from "../output.js";
import { type StrictFlag, warn } from "../warn.js";

export default async function merge(
  files: string[],
  { out, json, plugin, strict }: PluginFlags & StrictFlag & { out?: string },
): Promise<void> {
  const catalog = await loadCatalog({ plugins: plugin });
  const inputs = files.map((file) => ({ file, results: readResults(file) }));
  const target = out === undefined ? undefined : new ResultsFile(out);
  try {
    // What the output holds already is one more input, so it is added to and never lost.
    const all = target?.earlier ? [...inputs, { file: target.path, results: target.earlier }] : inputs;
    const { results, missingShards, repeated } = mergeResults(all, catalog);
    warn(
      (results.warnings ?? []).map((message) => ({ message })),
      { strict },
    );
    target?.save(results);
    await print(
      json ? resultsText(results) : [...resultsHeading(results), ...resultsTable(results)].join("\n"),
    );
    const again = repeated.filter((file) => files.includes(file));
    if (again.length > 0)
      console.error(`Counted once: the frames of ${listed(again, "and")}, which another file holds too.`);
    if (missingShards.length > 0)
      console.error(`Missing or unfinished: shards ${missingShards.join(", ")} of ${results.mergeOf?.count}.`);
  } finally {
    target?.close();
  }
}
