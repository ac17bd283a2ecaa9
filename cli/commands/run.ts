import { figuresOf } from "../../analysis/curves/results-figures.js";
import { theoryOfResults } from "../../analysis/curves/results-theory.js";
import { fail } from "../../runtime/input-error.js";
import { curvesOf, sweepCurves } from "../../runtime/sweep/sweep.js";
import { openGraph } from "../open-graph.js";
import type { GraphFlags } from "../options.js";
import { type RunFlags, runSweep } from "../run-sweep.js";
import { writePlots } from "../write-output.js";

interface Flags extends GraphFlags, RunFlags {
  readonly sweep?: Record<string, string>;
  readonly versus?: string[];
}

export default async function run(nameOrPath: string, flags: Flags): Promise<void> {
  if (flags.theory && !flags.plot)
    fail({ file: "--theory" }, 'it draws on the plot; give --plot, or see the numbers with "linkflow theory"');
  const graph = await openGraph(nameOrPath, flags);
  const results = await runSweep(flags, (options) => sweepCurves(graph.title, curvesOf(graph, flags), options));
  if (flags.plot)
    await writePlots(
      figuresOf(results, flags, flags.theory ? theoryOfResults(results, graph.catalog) : undefined),
      flags.plot,
      flags.size,
    );
}
