import { framesWhere } from "../../runtime/engine/search.js";
import { Tracer } from "../../runtime/engine/tracer.js";
import type { Graph } from "../../runtime/graph/graph.js";
import { fail } from "../../runtime/input-error.js";
import { requireTotal } from "../../runtime/sweep/point.js";
import { stopRuleOf } from "../../runtime/sweep/stop-rule.js";
import { toJsonText } from "../../runtime/text/infinity.js";
import { frameJson } from "../format/frame-json.js";
import { frameText } from "../format/frame-text.js";
import { count } from "../format/numbers.js";
import { openGraph } from "../open-graph.js";
import type { GraphFlags } from "../options.js";
import { print } from "../output.js";

interface TraceFlags extends GraphFlags {
  readonly frame?: number;
  readonly firstError?: boolean;
  readonly maxFrames?: number;
  readonly probe?: string[];
}

export default async function trace(nameOrPath: string, flags: TraceFlags): Promise<void> {
  if (flags.firstError && flags.frame !== undefined)
    fail({ file: "--first-error" }, "it finds the frame itself; drop --frame");
  const graph = await openGraph(nameOrPath, flags);
  const tracer = new Tracer(graph, { seed: flags.seed, probes: flags.probe });
  const index = flags.firstError ? await firstError(graph, flags) : (flags.frame ?? 0);
  if (index === undefined) return;
  const frame = tracer.trace(index);
  await print(flags.json ? toJsonText(frameJson(frame)) : frameText(frame, graph, flags.probe !== undefined));
}

async function firstError(graph: Graph, flags: TraceFlags): Promise<number | undefined> {
  const { plan } = graph;
  requireTotal(graph, plan.counters);
  const { maxFrames } = stopRuleOf(graph, flags);
  for await (const index of framesWhere(plan, [plan.counters[0].port], { seed: flags.seed, count: maxFrames }))
    return index;
  console.error(
    `None of the first ${count(maxFrames)} frames is wrong; lower the SNR with --set, or raise --max-frames.`,
  );
  return undefined;
}
