import { ReceivedShape, type Shape } from "../../runtime/block/shapes.js";
import { ledgerOf } from "../../runtime/graph/ledger.js";
import { formatProblem } from "../../runtime/input-error.js";
import { gridOf } from "../../runtime/sweep/grid.js";
import { warningsOf } from "../../runtime/sweep/warnings.js";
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
  const grid = gridOf(graph);
  const [points, warnings, ledger] = [grid.length, warningsOf(graph, grid), ledgerOf(plan)];
  warn(warnings, flags);
  const counters = plan.counters.map(({ name }) => name);
  const ports = plan
    .portsInUse()
    .map((port) => ({ port, type: plan.blockOf(port).definition.type, shape: describe(plan.shapeOf(port)) }));
  if (flags.json)
    return printJson({
      title: graph.title,
      points,
      counters,
      ports,
      ledger,
      warnings: warnings.map(formatProblem),
    });

  const counted = counters.includes("total")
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

function describe(shape: Shape): string {
  return shape instanceof ReceivedShape ? `${shape}, N0 = ${Number(shape.n0.toPrecision(5))}` : `${shape}`;
}
