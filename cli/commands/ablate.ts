import { existsSync } from "node:fs";
import { finalize, lastValueFrom, takeUntil, tap } from "rxjs";
import type { AblateOptions } from "../../analysis/ablation/ablate.js";
import { ablate } from "../../analysis/ablation/ablate.js";
import { variantsIn } from "../../analysis/ablation/changes.js";
import { ablationChart } from "../../figures/ablation-chart.js";
import type { PlotOptions } from "../../figures/write-plot.js";
import { requirePlotFile } from "../../figures/write-plot.js";
import { fail } from "../../runtime/input-error.js";
import { writeResults } from "../../runtime/results/results-file.js";
import { requireWritable } from "../../runtime/text/write-file.js";
import { ablationLines } from "../format/ablation-text.js";
import { interruptions } from "../interruptions.js";
import { LiveDisplay, progressBar } from "../live-display.js";
import { openGraph } from "../open-graph.js";
import type { GraphFlags } from "../options.js";
import { print, printJson } from "../output.js";
import { writeChart } from "../write-output.js";

interface Flags extends GraphFlags, AblateOptions, Pick<PlotOptions, "size"> {
  readonly versus?: string[];
  readonly plot?: string;
  readonly out?: string;
}

export default async function ablateCommand(nameOrPath: string, flags: Flags): Promise<void> {
  const graph = await openGraph(nameOrPath, flags);
  const { json, out, versus = [], plot = json ? undefined : `${graph.name}-ablation.svg` } = flags;
  if (plot) requirePlotFile(plot, "--plot");
  if (out) requireWritable(out, "--out");
  if (out && existsSync(out))
    fail(
      { file: out },
      "an ablation does not resume, so this file was left as it is; choose another, or delete this one",
    );
  const named =
    flags.variants === true
      ? variantsIn(graph, graph.plan.counterNamed(flags.counter).name)
      : (flags.variants ?? []);
  const display = new LiveDisplay();
  const steps = ablate(graph, { ...flags, variants: [...named, ...versus] }).pipe(
    takeUntil(interruptions()),
    tap(({ done, total }) => display.update(() => [`${progressBar(done / total)} ${done}/${total} curves`])),
    finalize(() => display.clear()),
  );
  const ablation = (await lastValueFrom(steps, { defaultValue: undefined }))?.ablation;
  if (!ablation) return console.error("Interrupted before the gains were known.");
  for (const warning of ablation.warnings) console.error(`warning: ${warning}`);
  const { results, ...answer } = ablation;
  await (json ? printJson(answer) : print(ablationLines(ablation).join("\n")));
  if (out) writeResults(out, results);
  if (plot) await writeChart(ablationChart(ablation, flags), plot);
}
