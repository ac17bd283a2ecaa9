import type { Measure } from "../../analysis/curves/figure.js";
import { loadCatalog } from "../../analysis/load-graph.js";
import type { ChartSize } from "../../figures/chart-style.js";
import { readFigures } from "../../figures/read-figures.js";
import { requirePlotFile } from "../../figures/write-plot.js";
import type { PluginFlags } from "../options.js";
import { printJson } from "../output.js";
import { type StrictFlag, warn } from "../warn.js";
import { writePlots } from "../write-output.js";

interface PlotFlags extends PluginFlags, Measure, StrictFlag {
  readonly out?: string;
  readonly size?: ChartSize;
  readonly title?: string;
  readonly theory?: boolean;
}

export default async function plot(files: string[], flags: PlotFlags): Promise<void> {
  const { out = "plot.svg", title, theory, plugin, json } = flags;
  requirePlotFile(out, "--out");
  const catalog = theory ? await loadCatalog({ plugins: plugin }) : undefined;
  const figures = readFigures(files, {
    ...flags,
    catalog,
    onWarnings: (warnings) => warn(warnings, flags),
  }).map((figure) => ({
    ...figure,
    title: title ?? figure.title,
  }));
  await writePlots(figures, out, flags.size);
  if (!json) return;
  const drawn = figures.map(({ curves, ...labels }) => ({
    ...labels,
    curves: curves.map(({ label, marks }) => ({ label, marks: marks.map(({ point: _, ...mark }) => mark) })),
  }));
  await printJson({ figures: drawn });
}
