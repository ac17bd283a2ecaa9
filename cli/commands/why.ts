import type { WhyOptions } from "../../analysis/why.js";
import { why } from "../../analysis/why.js";
import { warningsOf } from "../../runtime/sweep/warnings.js";
import { commandLine } from "../../runtime/text/command-line.js";
import { whyLines } from "../format/why-text.js";
import { interruptions } from "../interruptions.js";
import { openGraph } from "../open-graph.js";
import type { GraphFlags } from "../options.js";
import { print, printJson } from "../output.js";
import { warn } from "../warn.js";

export default async function whyCommand(nameOrPath: string, flags: GraphFlags & WhyOptions): Promise<void> {
  const graph = await openGraph(nameOrPath, flags);
  warn(warningsOf(graph), flags);
  const stop = new AbortController();
  const watching = interruptions().subscribe(() => stop.abort());
  const answer = await why(graph, { ...flags, signal: stop.signal }).finally(() => watching.unsubscribe());
  warn(
    answer.warnings.map((message) => ({ message })),
    flags,
  );
  if (nameOrPath === "-") console.error("Pipe the same graph into the commands below.");
  const isMain = answer.counter === graph.plan.counters[0].name;
  const traceOf = (frame?: number): string | undefined =>
    frame === undefined
      ? undefined
      : commandLine("trace", graph.sources.reference, graph, {
          plugin: flags.plugin,
          seed: flags.seed,
          rare: answer.isWeighted || undefined,
          counter: answer.isWeighted && !isMain ? answer.counter : undefined,
          frame,
        });
  if (!flags.json) return print(whyLines(answer, graph, traceOf).join("\n"));
  const traced = <T extends { frame?: number }>(rows: readonly T[]): T[] =>
    rows.map((row) => ({ ...row, trace: traceOf(row.frame) }));
  await printJson({
    ...answer,
    causes: traced(answer.causes),
    fades: traced(answer.fades),
    decoders: traced(answer.decoders),
  });
}
