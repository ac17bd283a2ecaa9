import { sweep } from "../../runtime/sweep/sweep.js";
import { followSweep } from "../follow-sweep.js";
import { count, duration } from "../format/numbers.js";
import { resultsHeading, resultsTable } from "../format/results-table.js";
import { openGraph } from "../open-graph.js";
import type { GraphFlags } from "../options.js";
import { print, printJson } from "../output.js";
import { figureOf } from "../plot/figure.js";
import { requirePlotFile, writePlot } from "../plot/write-plot.js";

interface RunFlags extends GraphFlags {
  readonly sweep?: Record<string, string>;
  readonly errors?: number;
  readonly maxFrames?: number;
  readonly workers?: number;
  readonly batchSize?: number;
  readonly plot?: string;
}

export default async function run(nameOrPath: string, flags: RunFlags): Promise<void> {
  const graph = await openGraph(nameOrPath, flags);
  if (flags.plot) requirePlotFile(flags.plot, "--plot");

  const { results, finished, seconds, framesPerSecond } = await followSweep(sweep(graph, flags));
  await (flags.json
    ? printJson(results)
    : print([...resultsHeading(results), ...resultsTable(results)].join("\n")));
  console.error(
    `\n${finished ? "Done in" : "Interrupted after"} ${duration(seconds)}, at ${count(framesPerSecond)} frames/s.`,
  );
  if (flags.plot) await writePlot(figureOf(results), flags.plot);
}
