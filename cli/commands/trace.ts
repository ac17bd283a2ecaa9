import { join } from "node:path";
import { setImmediate } from "node:timers/promises";
import { drawnFrames, findFrames } from "../../analysis/find-frames.js";
import { frameJson } from "../../analysis/frame-json.js";
import { type Scatter, scatterChart, scatterOf, signalBehind } from "../../figures/scatter.js";
import { requirePlotFile } from "../../figures/write-plot.js";
import type { FrameDraw } from "../../runtime/engine/drawn-frames.js";
import type { Frame } from "../../runtime/engine/frame.js";
import { type TracedFrame, Tracer } from "../../runtime/engine/tracer.js";
import { PortDump } from "../../runtime/files/port-dump.js";
import type { Graph } from "../../runtime/graph/graph.js";
import { fail } from "../../runtime/input-error.js";
import { stopRuleOf } from "../../runtime/sweep/stop-rule.js";
import { warningsOf } from "../../runtime/sweep/warnings.js";
import { toJsonText } from "../../runtime/text/infinity.js";
import { count } from "../../runtime/text/numbers.js";
import { plural } from "../../runtime/text/phrases.js";
import { requireWritable } from "../../runtime/text/write-file.js";
import { frameText } from "../format/frame-text.js";
import { interruptions } from "../interruptions.js";
import { openGraph } from "../open-graph.js";
import type { GraphFlags } from "../options.js";
import { print } from "../output.js";
import { warn } from "../warn.js";
import { writeChart } from "../write-output.js";

interface TraceFlags extends GraphFlags, FrameDraw {
  readonly frame?: number;
  readonly frames?: [number, number];
  readonly firstError?: boolean;
  readonly failed?: boolean;
  readonly flag?: string[];
  readonly limit?: number;
  readonly maxFrames?: number;
  readonly probe?: string[];
  readonly plot?: string;
  readonly dump?: string;
}

/** Somewhere that traced frames go. */
interface Sink {
  take(frame: TracedFrame): unknown;
  close?(): unknown;
}

const MOST_POINTS_DRAWN = 20_000;

export default async function trace(nameOrPath: string, flags: TraceFlags): Promise<void> {
  const graph = await openGraph(nameOrPath, flags);
  for (const probe of flags.probe ?? []) graph.plan.resolvePort(probe);
  const stop = new AbortController();
  const preparing = interruptions().subscribe(() => stop.abort());
  const drawn = await drawnFrames(graph, { ...flags, signal: stop.signal }).finally(() =>
    preparing.unsubscribe(),
  );
  if (!drawn) return;
  const tracer = new Tracer(graph, { ...flags, probes: flags.probe });
  if (flags.rare && !drawn.isWeighted)
    console.error("Under --rare this point runs plain, so its frames have no weights.");
  if (drawn.sampling?.annealing && !flags.failed && !flags.firstError)
    console.error(
      "Under --rare this point is annealed. Frames with a weight are lost ones that it kept, and the others are plain.",
    );
  warn(warningsOf(graph), flags);
  const { indices, searched } = chosenFrames(graph, flags, stop.signal);
  const limit = flags.firstError ? 1 : (flags.limit ?? Infinity);
  const sinks = [
    ...(flags.plot ? [plotSink(graph, tracer, flags.plot, flags)] : []),
    ...(flags.dump ? [dumpSink(graph, tracer, flags.dump)] : []),
  ];
  if (flags.json) sinks.push({ take: (frame) => print(toJsonText(frameJson(frame))) });
  if (sinks.length === 0)
    sinks.push({ take: (frame) => print(`${frameText(frame, graph, flags.probe !== undefined)}\n`) });

  const watching = interruptions().subscribe(() => stop.abort());
  let shown = 0;
  try {
    for await (const index of indices) {
      const frame = tracer.trace(index);
      for (const sink of sinks) await sink.take(frame);
      if (++shown >= limit || (await setImmediate(stop.signal)).aborted) break;
    }
  } finally {
    watching.unsubscribe();
    for (const sink of sinks) await sink.close?.();
  }
  if (shown === 0 && !stop.signal.aborted)
    console.error(
      `None of the ${count(searched)} frames searched matches; lower the SNR with --set, search more, or try --rare.`,
    );
}

/** The frames asked for that pass every filter. */
function chosenFrames(
  graph: Graph,
  flags: TraceFlags,
  signal: AbortSignal,
): { indices: AsyncIterable<number>; searched: number } {
  const { frame, frames, seed, rare, counter } = flags;
  if (frame !== undefined && (frames || flags.firstError))
    fail({ file: "--frame" }, "it names the one frame to show; drop it, or drop --frames and --first-error");
  if (frames && frames[1] < frames[0])
    fail({ file: "--frames" }, "the range ends before it starts; write it like 10:20");

  const failed = flags.failed || flags.firstError;
  const isOpenEnded = frame === undefined && (failed || flags.flag !== undefined || flags.limit !== undefined);
  const [first, last] =
    frames ??
    (isOpenEnded
      ? [0, stopRuleOf(graph, { maxFrames: flags.maxFrames }).maxFrames - 1]
      : [frame ?? 0, frame ?? 0]);
  return {
    indices: findFrames(graph, {
      failed,
      flags: flags.flag,
      seed,
      rare,
      counter,
      first,
      count: last - first + 1,
      signal,
    }),
    searched: last - first + 1,
  };
}

function dumpSink({ plan }: Graph, { probes }: Tracer, folder: string): Sink {
  const stemOf = (port: string): string =>
    join(
      folder,
      port.replace(/[^\p{L}\p{N}. _-]/gu, (character) => `%${character.codePointAt(0)?.toString(16)}`),
    );
  requireWritable(`${stemOf(probes[0])}.npy`, "--dump");
  const dumps = probes.map((port) => new PortDump(stemOf(port), plan.shapeOf(port)));
  return {
    take: ({ ports }) => ports.map(({ frame }, i) => dumps[i].write(frame)),
    close: () => {
      for (const dump of dumps) dump.close();
      console.error(`Wrote ${plural(dumps.length, "port")} to ${folder}`);
    },
  };
}

/** Draws the first received signal among the probes, or else the first sent one. */
function plotSink(graph: Graph, { probes }: Tracer, file: string, draw: FrameDraw): Sink {
  const { plan } = graph;
  requirePlotFile(file, "--plot");
  const [port] = ["received", "signal"].flatMap((kind) =>
    probes.filter((id) => plan.shapeOf(id).kind === kind),
  );
  if (!port) fail({ file: "--plot" }, "no probed port carries a signal; probe a mapper or a channel");
  const origin = signalBehind(plan, port);
  let sender: Tracer | undefined;
  const [scatters, sent]: Scatter[][] = [[], []];
  const scatterAt = ({ ports }: TracedFrame, id: string): Scatter =>
    scatterOf(ports.find((each) => each.port === id)?.frame as Frame<"signal" | "received">);
  let taken = 0;
  return {
    take: (frame) => {
      taken++;
      if (scatters.length * (scatters[0]?.points.length ?? 0) > MOST_POINTS_DRAWN) return;
      scatters.push(scatterAt(frame, port));
      if (!origin) return;
      sender ??= new Tracer(graph, { ...draw, probes: [origin] });
      sent.push(scatterAt(sender.trace(frame.index), origin));
    },
    close: () => {
      const [points, crosses] = [scatters, sent].map((list) => list.flatMap((scatter) => scatter.points));
      return (
        scatters.length > 0 &&
        writeChart(
          scatterChart(
            `${port}, ${taken > scatters.length ? `the first ${scatters.length} of ` : ""}${plural(taken, "frame")}`,
            { ...scatters[0], points },
            crosses,
          ),
          file,
        )
      );
    },
  };
}
