import { ReceivedShape, type Shape } from "../runtime/block/shapes.js";
import type { Graph } from "../runtime/graph/graph.js";
import { type Ledger, ledgerOf } from "../runtime/graph/ledger.js";
import type { Problem } from "../runtime/input-error.js";
import { gridOf } from "../runtime/sweep/grid.js";
import { warningsOf } from "../runtime/sweep/warnings.js";

export interface CheckedGraph {
  readonly title: string;
  /** The points of its sweep, all of which were checked. */
  readonly points: number;
  readonly counters: readonly string[];
  readonly ports: readonly { readonly port: string; readonly type: string; readonly shape: string }[];
  readonly ledger?: Ledger;
  readonly warnings: readonly Problem[];
}

/** Checks a graph at every point of its sweep. Throws an InputError that lists whatever keeps it from running. */
export function check(graph: Graph): CheckedGraph {
  const [{ plan, title }, grid] = [graph, gridOf(graph)];
  return {
    title,
    points: grid.length,
    counters: plan.counters.map(({ name }) => name),
    ports: plan.portsInUse().map((port) => ({
      port,
      type: plan.blockOf(port).definition.type,
      shape: shapeText(plan.shapeOf(port)),
    })),
    ledger: ledgerOf(plan),
    warnings: warningsOf(graph, grid),
  };
}

function shapeText(shape: Shape): string {
  return shape instanceof ReceivedShape ? `${shape}, N0 = ${Number(shape.n0.toPrecision(5))}` : `${shape}`;
}
