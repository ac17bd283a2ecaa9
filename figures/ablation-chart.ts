import type { TopLevelSpec } from "vega-lite";
import type { Ablation } from "../analysis/ablation/ablation.js";
import { targetText } from "../runtime/text/numbers.js";
import type { ChartSize } from "./chart-style.js";
import { COLOURS, chartConfig, chartWidth, SIZES, wrapped } from "./chart-style.js";
import type { PlotOptions } from "./write-plot.js";
import { requirePlotFile, svgOf, writeImage } from "./write-plot.js";

const CHANGES = { ideal: "made ideal", removed: "removed", variant: "variant" };

/** A bar for each change that has a gain, with its interval. */
export function ablationChart(
  { title, metric, target, snrName, rows }: Ablation,
  { size = "wide" }: { size?: ChartSize } = {},
): TopLevelSpec {
  const { width, fontSize } = SIZES[size];
  const measured = rows.flatMap(({ block, change, gain, interval }) =>
    interval
      ? {
          label: `${change}: ${block}`,
          change: CHANGES[change],
          gain,
          lower: interval[0],
          upper: interval[1],
        }
      : [],
  );
  const without = rows
    .filter(({ interval }) => !interval)
    .map(
      ({ block, change, reaches }) =>
        `${change}: ${block} ${reaches === "unmeasured" ? "was not measured" : `${reaches} reaches it`}`,
    );
  const x = (field: string) => ({
    field,
    type: "quantitative" as const,
    title: [`Gain at ${targetText(metric, target)} (dB)`, `in ${snrName}`],
  });
  return {
    title: { text: wrapped(title, size), subtitle: without },
    ...chartWidth(size),
    height: { step: 1.8 * fontSize },
    padding: fontSize,
    data: { values: measured },
    encoding: {
      y: { field: "label", type: "nominal", sort: null, title: null, axis: { labelLimit: 0.6 * width } },
    },
    layer: [
      {
        mark: "bar",
        encoding: {
          x: x("gain"),
          color: {
            field: "change",
            type: "nominal",
            scale: { domain: Object.values(CHANGES), range: COLOURS.slice(0, 3) },
            legend: null,
          },
        },
      },
      { mark: { type: "rule", strokeWidth: 1.4 }, encoding: { x: x("lower"), x2: { field: "upper" } } },
    ],
    config: chartConfig(size),
  };
}

/** Draws an ablation's bar chart, and returns it as SVG. `out` is an .svg, .png or .pdf file to write as well. */
export async function plotAblation(
  ablation: Ablation,
  options: Pick<PlotOptions, "out" | "size"> = {},
): Promise<string> {
  if (options.out) requirePlotFile(options.out, "out");
  const svg = await svgOf(ablationChart(ablation, options));
  if (options.out) await writeImage(svg, options.out);
  return svg;
}
