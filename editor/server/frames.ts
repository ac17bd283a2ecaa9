import { drawnFrames, type FrameFilter, findFrames } from "../../analysis/find-frames.js";
import { scatterOf, signalBehind } from "../../figures/scatter.js";
import { sum } from "../../math/sequences.js";
import type { Reception, Samples } from "../../runtime/block/shapes.js";
import type { Frame } from "../../runtime/engine/frame.js";
import { outcomeLines, type TracedPort, Tracer } from "../../runtime/engine/tracer.js";
import type { Graph } from "../../runtime/graph/graph.js";
import { fail } from "../../runtime/input-error.js";
import { count } from "../../runtime/text/numbers.js";
import type { FrameRequest, FrameView, PortDetail } from "./protocol.js";

const FRAMES_SEARCHED = 100_000_000;
const MOST_VALUES_SHOWN = 4096;

export async function frameView(
  graph: Graph,
  { seed, index: start, seeksFailure, port, rare = false, counter }: FrameRequest,
  signal: AbortSignal,
): Promise<FrameView> {
  const { plan } = graph;
  await drawnFrames(graph, { seed, rare, counter, signal });
  signal.throwIfAborted();
  const index = seeksFailure ? await nextFailure(graph, { seed, first: start, rare, counter, signal }) : start;
  const origin = port && signalBehind(plan, plan.resolvePort(port));
  const probes = [...plan.portsInUse(), ...[port, origin].flatMap((id) => id || [])];
  const frame = new Tracer(graph, { seed, rare, counter, probes }).trace(index);
  const { ports, counters } = frame;
  const [chosen, sent] = [port, origin].map((id) => ports.find((traced) => traced.port === id));
  return {
    index,
    counters: counters.map(({ name, shape, bitErrors }) => ({ name, bits: shape.bits, bitErrors })),
    outcomes: outcomeLines(frame),
    story: new Tracer(graph, { seed, rare, counter }).trace(index).story,
    wrong: Object.fromEntries(ports.map((traced) => [traced.port, traced.wrong.length])),
    flags: ports
      .filter((traced) => traced.frame.shape.kind === "flag" && !traced.isSkipped)
      .map((traced) => ({ port: traced.port, isRaised: (traced.frame.data as Uint16Array)[0] > 0 })),
    detail: chosen && detailOf(chosen, sent),
  };
}

export async function nextFailure(graph: Graph, filter: FrameFilter): Promise<number> {
  for await (const index of findFrames(graph, { ...filter, failed: true, count: FRAMES_SEARCHED }))
    return index;
  return fail(undefined, `none of the next ${count(FRAMES_SEARCHED)} frames fails; lower the SNR`);
}

export function detailOf({ port, frame, expected, isSkipped }: TracedPort, sender?: TracedPort): PortDetail {
  const { shape, data } = frame;
  const heading: PortDetail = {
    port,
    kind: shape.kind,
    shape: `${shape}${isSkipped ? ", as the last round that ran left it" : ""}`,
  };
  const first = <T>(values: ArrayLike<T>): T[] => Array.from(values).slice(0, MOST_VALUES_SHOWN);
  if (shape.kind === "signal" || shape.kind === "received") {
    const scatter = scatterOf(frame as Frame<"signal" | "received">);
    const sent = sender ? first(scatterOf(sender.frame as Frame<"signal" | "received">).points) : [];
    return {
      ...heading,
      scatter: {
        caption:
          scatter.caption +
          (scatter.points.length > MOST_VALUES_SHOWN ? `; the first ${MOST_VALUES_SHOWN} samples` : ""),
        points: first(scatter.points),
        sent,
      },
      gains: shape.kind === "received" ? first(gainsOf((data as Reception).h.flat())) : undefined,
    };
  }
  if (shape.kind === "fade") return { ...heading, gains: first(gainsOf((data as Samples[][]).flat())) };
  if (!expected)
    return {
      ...heading,
      numbers: shape
        .rowsOf(data as never)
        .slice(0, 64)
        .map((row) => first(row)),
    };
  return {
    ...heading,
    symbols: first(data as Uint16Array).map((value, i) => ({
      value,
      expected: value === expected[i] ? undefined : expected[i],
    })),
  };
}

/** The mean |h|² over the paths in each channel use, in dB. */
function gainsOf(paths: readonly Samples[]): number[] {
  return Array.from(
    paths[0].re,
    (_, use) =>
      10 * Math.log10(sum(paths.map(({ re, im }) => re[use] ** 2 + im[use] ** 2)) / paths.length + 1e-12),
  );
}
