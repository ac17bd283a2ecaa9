import { networkOf } from "../../figures/diagram/network.js";
import { fingerprintOf } from "../../runtime/graph/fingerprint.js";
import type { Graph } from "../../runtime/graph/graph.js";
import { instanceNamed, splitPortId } from "../../runtime/graph/netlist.js";
import type { Assignments } from "../../runtime/graph/selection.js";
import { Problems } from "../../runtime/input-error.js";
import { gridOf } from "../../runtime/sweep/grid.js";
import { hashOf } from "../../runtime/text/digest.js";
import { jsonOf } from "../../runtime/text/json-tree.js";
import type { SoundGraph } from "./protocol.js";

/** The view is made again after every edit, so of a long sweep only this many points are checked. */
const MOST_POINTS_CHECKED = 24;

/** Checks the sweep, and returns some of its points, the ends among them. */
export function checkedPoints(graph: Graph, problems: Problems): Assignments[] {
  const grid = problems.attempt(() => gridOf(graph)) ?? [];
  const stride = Math.ceil(grid.length / MOST_POINTS_CHECKED);
  return grid.filter((_, i) => i % stride === 0 || i === grid.length - 1);
}

/** `swept` is the graph that a run would take, and `graph` the same at the point being looked at. */
export function soundGraphOf(
  graph: Graph,
  swept: Graph,
  points: readonly Assignments[],
  problems: Problems,
): SoundGraph {
  const [{ plan }, network] = [graph, networkOf(graph)];
  const hashes: (string | undefined)[] = [];
  for (const point of points)
    if (problems.all.length === 0) hashes.push(problems.attempt(() => fingerprintOf(swept.at(point).plan)));
  const rest = (["sweep", "stop", "variants"] as const).map((section) =>
    [...swept.document[section]].map(([name, node]) => [name, jsonOf(node)]),
  );
  const pathTo = (id: string): string[] => {
    const path = id.split(".");
    for (let depth = 0; depth < path.length - 1; depth++)
      path[depth] = splitPortId(
        instanceNamed(plan.netlist, path.slice(0, depth + 1).join("."))?.id ?? path[depth],
      )[1];
    return path;
  };
  const shown = [...network.links.map(({ name }) => name), ...network.stations.map(({ blocks }) => blocks[0])];
  return {
    sweepHash: hashOf([hashes, rest]),
    frameHash: fingerprintOf(plan),
    network,
    paths: Object.fromEntries(shown.map((id) => [id, pathTo(id)])),
    counters: plan.counters.map(({ name }) => name),
    ports: plan.portsInUse().map((port) => ({ port, kind: plan.shapeOf(port).kind })),
    sliders: [...graph.document.variables.keys()].flatMap((name) => sliderOf(name, graph, swept, points)),
  };
}

function sliderOf(
  name: string,
  graph: Graph,
  swept: Graph,
  points: readonly Assignments[],
): SoundGraph["sliders"] {
  const [value, own] = [graph, swept].map((each) => new Problems().attempt(() => each.value(name)));
  if (typeof value !== "number" || typeof own !== "number") return [];
  const known = [own, value, ...points.map((point) => point[name])].filter(Number.isFinite) as number[];
  if (/snr|gain/i.test(name)) {
    const [from, to] = [Math.min(-10, ...known), Math.max(30, ...known)];
    return [{ name, value: Math.min(value, to), from, to, step: 0.5, isInfinite: value === Infinity }];
  }
  const isShare =
    own > 0 && own <= 1 && (!Number.isInteger(own) || /correlation|probability|share/i.test(name));
  const [from, to] = isShare ? [0, 1] : [Math.min(1, ...known), Math.max(16, 2 * own, ...known)];
  return Number.isFinite(to)
    ? [{ name, value, from, to, step: isShare ? 0.01 : Number.isInteger(own) ? 1 : 0.1 }]
    : [];
}
