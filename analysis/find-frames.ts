import { DrawnFrames, type FrameDraw, isRare } from "../runtime/engine/drawn-frames.js";
import type { FrameRange } from "../runtime/engine/frame.js";
import { isMean } from "../runtime/engine/score.js";
import { framesWhere, type Search } from "../runtime/engine/search.js";
import { finishInTurns } from "../runtime/engine/turns.js";
import type { Graph } from "../runtime/graph/graph.js";
import type { Counter } from "../runtime/graph/plan.js";
import { fail } from "../runtime/input-error.js";
import { requireMainCounter } from "../runtime/sweep/point.js";
import { suggest } from "../runtime/text/phrases.js";

export interface FrameFilter extends FrameRange, FrameDraw, Search {
  /** Only frames that the counter, by default the main one, finds wrong. */
  readonly failed?: boolean;
  /** Only frames in which all of these flags are raised. */
  readonly flags?: readonly string[];
}

/** The indices of the frames that pass a filter, for a `Tracer` to replay. */
export function findFrames(
  graph: Graph,
  { failed, flags = [], ...search }: FrameFilter = {},
): AsyncIterable<number> {
  const { plan } = graph;
  const flagPorts = plan.portsInUse().filter((id) => plan.shapeOf(id).kind === "flag");
  const ports = flags.map((name) => {
    const port = plan.resolvePort(name);
    return plan.shapeOf(port).kind === "flag"
      ? port
      : fail({ file: `--flag ${name}` }, `this port is no flag; ${suggest(`${name}.failed`, flagPorts)}`);
  });
  if (failed) requireMainCounter(graph, plan.counters);
  const counter = failed ? plan.counterNamed(search.counter) : undefined;
  if (counter && isMean(counter.shape) && !isRare(graph, search)) refuseMean(counter.name);
  return found(graph, counter ? [...ports, counter.port] : ports, search, counter);
}

async function* found(
  graph: Graph,
  ports: readonly string[],
  search: FrameFilter,
  failing?: Counter,
): AsyncGenerator<number> {
  const drawn = await drawnFrames(graph, search);
  if (!drawn) return;
  // Annealing keeps the frames that hold most of a mean.
  if (failing && isMean(failing.shape) && !drawn.sampling?.annealing) refuseMean(failing.name);
  yield* framesWhere(drawn, ports, search);
}

function refuseMean(name: string): never {
  return fail(undefined, `${name} is a mean, so no frame fails; choose frames with --flag`);
}

/** Chooses and checks the method under --rare, so that a `Tracer` then starts at once. Gives undefined if it is stopped. */
export function drawnFrames(
  graph: Graph,
  draw: FrameDraw & Pick<Search, "signal">,
): Promise<DrawnFrames | undefined> {
  return finishInTurns(DrawnFrames.of(graph, draw), draw.signal);
}
