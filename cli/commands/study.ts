import { readStudy } from "../../runtime/results/study.js";
import { sweepCurves } from "../../runtime/sweep/sweep.js";
import { type CompareOptions, compareCurves } from "../analysis/compare.js";
import { gainLines } from "../format/comparison-text.js";
import { spendingTable } from "../format/ledger-text.js";
import { loadCatalog } from "../load-graph.js";
import { print } from "../output.js";
import { figuresOf } from "../plot/results-figures.js";
import { theoryOfResults } from "../plot/results-theory.js";
import { writePlots } from "../plot/write-plot.js";
import { type RunFlags, runSweep } from "../run-sweep.js";

export default async function study(nameOrPath: string, given: RunFlags & CompareOptions): Promise<void> {
  const catalog = await loadCatalog({ plugins: given.plugin });
  const { name, title, curves, target, metric, counter } = readStudy(nameOrPath, catalog);
  const flags = { metric, counter, target, plot: given.shard ? undefined : `${name}.svg`, ...given };
  const results = await runSweep(flags, (options) => sweepCurves(title, curves, options));

  const theoryOf = theoryOfResults(results, catalog);
  const figures = figuresOf(results, flags, (curve) =>
    flags.theory || curves[curve]?.theory ? theoryOf(curve) : [],
  );
  if (!flags.json) {
    const spansGraphs = new Set(curves.map(({ graph }) => graph.sources)).size > 1;
    const comparisons = figures.map((figure) => compareCurves(figure, flags));
    await print(
      [
        ...(spansGraphs ? ["", ...spendingTable(curves)] : []),
        ...comparisons.flatMap((each) => (each.target ? ["", ...gainLines(each)] : [])),
      ].join("\n"),
    );
  }
  if (flags.plot) await writePlots(figures, flags.plot);
}
