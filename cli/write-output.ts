import type { TopLevelSpec } from "vega-lite";
import type { Figure } from "../analysis/curves/figure.js";
import { chartOf } from "../figures/chart.js";
import type { ChartSize } from "../figures/chart-style.js";
import { numberedPath, svgOf, writeImage } from "../figures/write-plot.js";

export async function writePlots(figures: readonly Figure[], path: string, size?: ChartSize): Promise<void> {
  for (const [i, figure] of figures.entries())
    await writeChart(chartOf(figure, size), numberedPath(path, i, figures.length));
}

export async function writeChart(chart: TopLevelSpec, path: string): Promise<void> {
  await writeOutput(await svgOf(chart), path);
}

/** Writes a file and says so. */
export async function writeOutput(text: string, path: string): Promise<void> {
  await writeImage(text, path);
  console.error(`Wrote ${path}`);
}
