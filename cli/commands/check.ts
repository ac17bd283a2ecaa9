import { check as checkGraph } from "../../analysis/check.js";
import { formatProblem } from "../../runtime/input-error.js";
import { listed, plural } from "../../runtime/text/phrases.js";
import { ledgerLines } from "../format/ledger-text.js";
import { table } from "../format/table.js";
import { openGraph } from "../open-graph.js";
import type { GraphFlags } from "../options.js";
import { print, printJson } from "../output.js";
import { warn } from "../warn.js";

export default async function check(nameOrPath: string, flags: GraphFlags): Promise<void> {
  const graph = await openGraph(nameOrPath, flags);
  const { plan } = graph;
  const checked = checkGraph(graph);
  const { points, counters, ports, ledger, warnings } = checked;
  warn(warnings, flags);
  if (flags.json) return printJson({ ...checked, warnings: warnings.map(formatProblem) });

  const counted =
    counters.includes("total") || plan.counters[0]?.shape.kind === "statistic"
      ? `counted by ${listed(counters, "and")}`
      : 'but "run" needs a counter named total';
  const verdict = `${graph.name} ${warnings.length > 0 ? `runs, with ${plural(warnings.length, "warning")}` : "is sound"}: ${plural(plan.blocksInUse().length, "block")}, ${plural(points, "point")}, ${counted}.`;
  await print(
    [
      ...table(ports.map(Object.values)),
      "",
      ...(ledger ? [...ledgerLines(ledger, plan.snrConventions), ""] : []),
      verdict,
    ].join("\n"),
  );
}
