import type { Config, TopLevelSpec } from "vega-lite";

export const FONT = "DejaVu Sans";

/** The first four are Okabe and Ito's, which colour-blind readers can tell apart. No two share a hue and a lightness. */
export const COLOURS = [
  "#0072b2",
  "#d55e00",
  "#009e73",
  "#000000",
  "#e8409c",
  "#e0b400",
  "#6a1b9a",
  "#949494",
  "#6b3e0a",
  "#8fd400",
  "#00d5d0",
  "#a8001c",
];

/** In points, as a PDF has them. A column's width includes its axes and margins, and is the 3.5 inches of a two-column paper. */
export const SIZES = {
  wide: { width: 520, height: 380, fontSize: 12, titleLetters: 60 },
  column: { width: 252, height: 160, fontSize: 8, titleLetters: 36 },
};

export type ChartSize = keyof typeof SIZES;

/** A text in lines that fit a chart. */
export function wrapped(text: string, size: ChartSize, scale = 1): string[] {
  const letters = Math.round(scale * SIZES[size].titleLetters);
  return text.match(new RegExp(`\\S.{0,${letters - 1}}(?=\\s|$)|\\S{${letters}}`, "g")) ?? [];
}

export function chartWidth(size: ChartSize): Pick<TopLevelSpec, "autosize"> & { width: number } {
  return {
    width: SIZES[size].width,
    ...(size === "column" && { autosize: { type: "fit-x", contains: "padding" } }),
  };
}

export function chartConfig(size: ChartSize): Config {
  const { fontSize } = SIZES[size];
  return {
    font: `${FONT}, Helvetica, Arial, sans-serif`,
    view: { stroke: "#000" },
    title: { fontSize: Math.round(1.15 * fontSize), subtitleFontSize: fontSize - 1 },
    axis: {
      labelFontSize: fontSize,
      titleFontSize: fontSize,
      titleFontWeight: "normal",
      gridColor: "#dedede",
      domainColor: "#000",
    },
    legend: {
      labelFontSize: fontSize - 1,
      titleFontSize: fontSize - 1,
      titleLimit: SIZES[size].width,
      labelLimit: 0,
      labelOffset: 8,
      offset: fontSize,
      orient: "bottom",
      direction: "vertical",
      symbolLimit: 0,
      symbolSize: 0.6 * fontSize ** 2,
      symbolFillColor: "transparent",
      symbolStrokeWidth: 1.4,
      symbolType: "circle",
    },
  };
}
