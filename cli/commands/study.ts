import { type CompareOptions, compare } from "../../analysis/compare.js";
import { loadCatalog } from "../../analysis/load-graph.js";
import { studyFigures, withStudyDefaults } from "../../analysis/study.js";
import { readStudy } from "../../runtime/results/study.js";
import { sweepCurves } from "../../runtime/sweep/sweep.js";
import { gainLines } from "../format/comparison-text.js";
import { spendingTable } from "../format/ledger-text.js";
import { print } from "../output.js";
import { type RunFlags, runSweep } from "../run-sweep.js";
import { writePlots } from "../write-output.js";

export default async function study(nameOrPath: string, given: RunFlags & CompareOptions): Promise<void> {
  const catalog = await loadCatalog({ plugins: given.plugin });
  const read = readStudy(nameOrPath, catalog);
  const { name, title, curves } = read;
  const flags = withStudyDefaults(read, { plot: given.shard ? undefined : `${name}.svg`, ...given });
  const results = await runSweep(flags, (options) => sweepCurves(title, curves, options));

  const figures = studyFigures(read, results, flags);
  if (!flags.json) {
    const spansGraphs = new Set(curves.map(({ graph }) => graph.sources)).size > 1;
    const comparisons = compare(figures, flags);
    await print(
      [
        ...(spansGraphs ? ["", ...spendingTable(curves)] : []),
        ...comparisons.flatMap((each) => (each.target ? ["", ...gainLines(each)] : [])),
      ].join("\n"),
    );
  }
  if (flags.plot) await writePlots(figures, flags.plot, flags.size);
}
