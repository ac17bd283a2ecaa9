import type { TopLevelSpec } from "vega-lite";
import type { Curve, Figure } from "../analysis/curves/figure.js";
import { range } from "../math/sequences.js";
import type { ChartSize } from "./chart-style.js";
import { COLOURS, chartConfig, chartWidth, SIZES, wrapped } from "./chart-style.js";

// Markers and dashes tell curves apart in greyscale too.
const MARKERS = [
  "circle",
  "square",
  "triangle-up",
  "diamond",
  "cross",
  "triangle-right",
  "triangle-left",
  "triangle-down",
  "M-1,-1L1,1L1,-1L-1,1Z",
  "M0,-1L.95,-.3L.6,.8L-.6,.8L-.95,-.3Z",
  "M-1,-.7L-.7,-1L0,-.3L.7,-1L1,-.7L.3,0L1,.7L.7,1L0,.3L-.7,1L-1,.7L-.3,0Z",
];
const DASHES = [
  [6, 3],
  [2, 2],
  [8, 3, 2, 3],
];
const DOWN_ARROW = "M-1,0H1M0,0V3M-.7,2L0,3L.7,2";
const LEGEND_LINE = "M-2,0H2";

/** The decades that hold every simulated value. Lines without markers are cut off at them. */
export function decadesOf(curves: readonly Curve[]): [lowest: number, highest: number] {
  const measured = curves.filter(({ isLine }) => !isLine);
  const values = (measured.length > 0 ? measured : curves).flatMap(({ marks }) =>
    marks.map(({ y, upper = 1 }) => Math.log10(y ?? upper / 2)),
  );
  const finite = values.filter(Number.isFinite);
  const highest = Math.ceil(finite.length > 0 ? Math.max(...finite) : 0);
  return [Math.max(highest - 15, Math.min(highest - 1, ...finite.map(Math.floor))), highest];
}

/** From 0, unless the values lie far from it. */
export function linearRange(curves: readonly Curve[]): [bottom: number, top: number] {
  const values = curves
    .flatMap(({ marks }) => marks.flatMap(({ y, upper }) => y ?? upper ?? []))
    .filter(Number.isFinite);
  const [least, largest] = values.length > 0 ? [Math.min(...values), Math.max(...values)] : [0, 1];
  const bottom = least > largest / 2 && least < largest ? least : Math.min(0, least);
  return [bottom, largest > bottom ? largest : bottom + 1];
}

/** A figure as a Vega-Lite chart. Users' text enters only as data and titles, never as an expression. */
export function chartOf(
  { title, subtitle, xLabel, yLabel, scale, legend, curves: given }: Figure,
  size: ChartSize = "wide",
): TopLevelSpec {
  // Vega keys plain objects by label, so a space keeps one such as "__proto__" apart. It is not drawn.
  const curves = given.map((curve) => ({ ...curve, label: `${wrapped(curve.label, size, 1.1).join("\n")} ` }));
  const [{ height, fontSize, titleLetters }, config] = [SIZES[size], chartConfig(size)];
  const longest = Math.max(0, ...given.map(({ label }) => label.length));
  const columns = Math.max(
    1,
    Math.min(Math.ceil(curves.length / 2), Math.floor((1.2 * titleLetters) / (longest + 7))),
  );
  const [lowest, highest] = decadesOf(curves);
  const isLinear = scale === "linear";
  const [bottom, top] = isLinear ? linearRange(curves) : [10 ** lowest, 10 ** highest];
  const rows = curves.flatMap(({ label, marks, isLine }) =>
    marks
      .filter(({ y, upper }) => (y === null ? Number.isFinite(upper ?? 0) : isLinear || y > 0))
      .map(({ point: _, ...mark }) => ({ ...mark, label, isLine })),
  );
  const domain = curves.map(({ label }) => label);
  const byCurve = <T>(style: (curve: Curve, i: number) => T) => ({
    field: "label",
    type: "nominal" as const,
    scale: { domain, range: curves.map(style) },
    title: legend ?? null,
    legend: { labelExpr: "split(datum.label, '\\n')" },
  });
  const color = byCurve((_, i) => COLOURS[i % COLOURS.length]);
  const shape = byCurve(({ isLine }, i) => (isLine ? LEGEND_LINE : MARKERS[i % MARKERS.length]));
  const lines = curves.filter(({ isLine }) => isLine);
  const dash = byCurve((curve, i) =>
    curve.isLine ? DASHES[lines.indexOf(curve) % DASHES.length] : i < COLOURS.length ? [1, 0] : [1, 2],
  );
  const logarithmic = {
    scale: { type: "log" as const, domain: [10 ** lowest, 10 ** highest], nice: false },
    axis: {
      values: range(lowest, highest + 1).flatMap((decade) =>
        range(1, 10).map((step) => Number(`${step}e${decade}`)),
      ),
      labelExpr: `${JSON.stringify(Object.fromEntries(range(lowest, highest + 1).map((decade) => [`1e${decade < 0 ? "" : "+"}${decade}`, `10${superscript(decade)}`])))}[format(datum.value, '.0e')] || ''`,
      labelOverlap: false,
      gridColor: { expr: "indexof(format(datum.value, '.0e'), '1e') === 0 ? '#c4c4c4' : '#ededed'" },
    },
  };
  const y = (field: string) => ({
    field,
    type: "quantitative" as const,
    title: yLabel,
    ...(isLinear ? { scale: { domain: [bottom, top], nice: true, zero: false } } : logarithmic),
  });
  const measured = rows.filter((row) => row.y !== null && !row.isUntrusted);
  const untrusted = rows.filter((row) => row.isUntrusted);
  const bars = measured
    .filter(({ upper }) => upper)
    .map((row) => ({
      ...row,
      lower: Math.max(row.lower ?? 0, isLinear ? 2 * bottom - top : bottom),
      upper: Math.min(row.upper ?? 0, 2 * top - bottom),
    }));
  const bounds = rows.filter((row) => row.y === null);
  return {
    title: {
      text: wrapped(title, size),
      subtitle: wrapped(
        [
          subtitle,
          bounds.length > 0 && "arrows: no errors seen, 95% upper bound",
          untrusted.length > 0 && "?: cannot be trusted",
        ]
          .filter(Boolean)
          .join("; "),
        size,
        1.25,
      ),
    },
    ...chartWidth(size),
    height,
    padding: fontSize / 2,
    encoding: {
      x: {
        field: "x",
        type: "quantitative",
        title: xLabel,
        ...(new Set(rows.map(({ x }) => x)).size === 1 && { axis: { format: "~g" } }),
        scale: { zero: false, nice: false, padding: 10 },
      },
    },
    layer: [
      {
        data: { values: bars },
        mark: { type: "rule", clip: true },
        encoding: { y: y("lower"), y2: { field: "upper" }, color },
      },
      ...["lower", "upper"].map((end) => ({
        data: { values: bars },
        mark: {
          type: "tick" as const,
          orient: "horizontal" as const,
          size: 0.6 * fontSize,
          thickness: 0.2,
          filled: false,
          clip: true,
          opacity: 1,
        },
        encoding: { y: y(end), color },
      })),
      {
        data: { values: measured },
        mark: { type: "line", strokeWidth: 1.4, clip: true },
        encoding: { y: y("y"), color, strokeDash: dash },
      },
      {
        data: { values: measured.filter((row) => !row.isLine && (row.y ?? 0) >= bottom) },
        mark: { type: "point", size: 0.38 * fontSize ** 2, strokeWidth: 1.4, opacity: 1 },
        encoding: { y: y("y"), color, shape },
      },
      ...(untrusted.length > 0
        ? [
            {
              data: { values: untrusted.map((row) => ({ ...row, y: Math.max(row.y ?? 0, bottom) })) },
              mark: {
                type: "text" as const,
                text: "?",
                fontSize: 1.25 * fontSize,
                fontWeight: "bold" as const,
              },
              encoding: { y: y("y"), color },
            },
          ]
        : []),
      {
        data: { values: bounds },
        mark: { type: "point", shape: DOWN_ARROW, size: 90, strokeWidth: 1.3, opacity: 1 },
        encoding: { y: y("upper"), color },
      },
    ],
    config: { ...config, legend: { ...config.legend, disable: curves.length < 2, columns } },
  };
}

function superscript(exponent: number): string {
  return String(exponent).replace(/./g, (digit) => (digit === "-" ? "⁻" : "⁰¹²³⁴⁵⁶⁷⁸⁹"[Number(digit)]));
}
