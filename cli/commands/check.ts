import { ReceivedShape, type Shape } from "../../runtime/block/shapes.js";
import { gridOf } from "../../runtime/sweep/grid.js";
import { listed, plural } from "../../runtime/text/phrases.js";
import { table } from "../format/table.js";
import { openGraph } from "../open-graph.js";
import type { GraphFlags } from "../options.js";
import { print, printJson } from "../output.js";

export default async function check(nameOrPath: string, flags: GraphFlags): Promise<void> {
  const graph = await openGraph(nameOrPath, flags);
  const { plan } = graph;
  const points = gridOf(graph).map((values) => graph.at(values).plan).length;
  const counters = plan.counters.map(({ name }) => name);
  const ports = plan
    .portsInUse()
    .map((port) => ({ port, type: plan.blockOf(port).definition.type, shape: describe(plan.shapeOf(port)) }));
  if (flags.json) return printJson({ title: graph.title, points, counters, ports });

  const counted = counters.includes("total")
    ? `counted by ${listed(counters, "and")}`
    : 'but "run" needs a counter named total';
  const verdict = `${graph.name} is sound: ${plural(plan.blocksInUse().length, "block")}, ${plural(points, "point")}, ${counted}.`;
  await print([...table(ports.map(Object.values)), "", verdict].join("\n"));
}

function describe(shape: Shape): string {
  return shape instanceof ReceivedShape ? `${shape}, N0 = ${Number(shape.n0.toPrecision(5))}` : `${shape}`;
}
