import type { FrameRange } from "../runtime/engine/frame.js";
import type { FrameDraw } from "../runtime/engine/pilot.js";
import { lawOf } from "../runtime/engine/pilot.js";
import { framesWhere } from "../runtime/engine/search.js";
import type { Graph } from "../runtime/graph/graph.js";
import { fail } from "../runtime/input-error.js";
import { requireMainCounter } from "../runtime/sweep/point.js";
import { isMean } from "../runtime/sweep/tally.js";
import { suggest } from "../runtime/text/phrases.js";
export interface FrameFilter extends FrameRange, FrameDraw {
  /** Only frames that the counter, by default the main one, finds wrong. */
  readonly failed?: boolean;
  /** Only frames in which all of these flags are raised. */
  readonly flags?: readonly string[];
  readonly signal?: AbortSignal;
  /** Is told how many frames have been searched. */
  onProgress?(searched: number): void;
}

/** The indices of the frames that pass a filter, for a `Tracer` to replay. */
export function findFrames(
  graph: Graph,
  { failed, flags = [], signal, onProgress, ...range }: FrameFilter = {},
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
  const counter = failed ? plan.counterNamed(range.counter) : undefined;
  if (counter && isMean(counter.shape))
    fail(undefined, `${counter.name} is a mean, so no frame fails; choose frames with --flag`);
  return framesWhere(
    plan,
    counter ? [...ports, counter.port] : ports,
    range,
    signal,
    lawOf(graph, range),
    onProgress,
  );
}
