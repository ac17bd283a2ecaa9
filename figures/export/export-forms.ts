import Papa from "papaparse";
import type { Figure, Measure } from "../../analysis/curves/figure.js";
import { type Curves, figuresIn } from "../../analysis/curves/overlay.js";
import { decadesOf } from "../chart.js";
import { latex } from "./latex.js";

/** One row for each point. Text that a spreadsheet would run as a formula gets a leading apostrophe. */
function toCsv(figures: readonly Figure[], { metric = "ber", counter = "total" }: Measure): string {
  const hasFigures = figures.some(({ figure }) => figure !== undefined);
  const rates = [...new Set(["ber", "fer", metric] as const)];
  const heading = [
    ...(hasFigures ? ["figure"] : []),
    "curve",
    figures[0].xLabel || "x",
    ...rates.flatMap((name) => [name, `${name}_lower`, `${name}_upper`]),
  ];
  const rows = figures.flatMap(({ figure, curves }) =>
    curves.flatMap(({ label, marks }) =>
      marks.map(({ x, y, lower, upper, point }) => {
        const counts = point?.counters[counter];
        const values = rates.flatMap((name) =>
          name === metric
            ? [y, lower, upper]
            : [counts?.[name], counts?.[`${name}Interval`]?.[0], counts?.[`${name}Interval`]?.[1]],
        );
        return [
          ...(hasFigures ? [figure] : []),
          label,
          x,
          ...values,
          point?.frames,
          counts?.frameErrors,
          counts?.bits,
          counts?.bitErrors,
          point?.stop,
        ];
      }),
    ),
  );
  return Papa.unparse([[...heading, "frames", "frame_errors", "bits", "bit_errors", "stop"], ...rows], {
    escapeFormulae: /^[=+\-@\t\r]/,
    newline: "\n",
  });
}

const MARKS = ["o", "square", "triangle", "diamond", "+", "x", "pentagon", "asterisk"];
const COLOURS = ["blue", "red", "teal", "black", "magenta", "orange", "cyan"];

/** A picture for a document that has \usepackage{pgfplots}. */
function toPgfplots(figures: readonly Figure[]): string {
  return figures.map(picture).join("\n\n");
}

function picture({ title, subtitle, xLabel, yLabel, curves }: Figure): string {
  const [lowest, highest] = decadesOf(curves);
  // Without a range of its own, an axis that holds only bounds or a single x would be drawn empty.
  const xs = curves.flatMap(({ marks }) => marks.map(({ x }) => x));
  const [left, right] = xs.length > 0 ? [Math.min(...xs), Math.max(...xs)] : [0, 1];
  const margin = (right - left) / 20 || 1;
  const plots = curves.flatMap(({ label, marks }, i) => {
    const colour = COLOURS[i % COLOURS.length];
    const points = marks.flatMap(({ x, y, lower = y, upper = y }) =>
      y ? [`    (${x},${y}) += (0,${(upper ?? y) - y}) -= (0,${y - (lower ?? y)})`] : [],
    );
    const bounds = marks.filter(({ y }) => y === null).map(({ x, upper }) => `(${x},${upper})`);
    return [
      ...(points.length > 0
        ? [
            `  \\addplot[${colour}, mark=${MARKS[i % MARKS.length]}, error bars/.cd, y dir=both, y explicit] coordinates {`,
            ...points,
            "  };",
            `  \\addlegendentry${latex(label)}`,
          ]
        : []),
      ...(bounds.length > 0
        ? [
            `  \\addplot[${colour}, only marks, mark=text, text mark={$\\downarrow$}${points.length > 0 ? ", forget plot" : ""}] coordinates {${bounds.join(" ")}}; % upper bounds`,
            ...(points.length > 0 ? [] : [`  \\addlegendentry${latex(label)}`]),
          ]
        : []),
    ];
  });
  const options = [
    `title=${latex([title, subtitle].filter(Boolean).join(": "))}`,
    `xlabel=${latex(xLabel)}`,
    `ylabel=${latex(yLabel)}`,
    `xmin=${Number((left - margin).toPrecision(6))}, xmax=${Number((right + margin).toPrecision(6))}`,
    `ymin=1e${lowest}, ymax=1e${highest}, grid=major, legend pos=outer north east`,
  ];
  return [
    "\\begin{tikzpicture}",
    `\\begin{semilogyaxis}[\n  ${options.join(",\n  ")}]`,
    ...plots,
    "\\end{semilogyaxis}",
    "\\end{tikzpicture}",
  ].join("\n");
}

/** Curves as CSV, one row for each point, or as a pgfplots picture for each figure. */
export function exportCurves(
  curves: Curves,
  { format = "csv", ...measure }: Measure & { readonly format?: "csv" | "pgfplots" } = {},
): string {
  const figures = figuresIn(curves, measure);
  return format === "csv" ? toCsv(figures, measure) : toPgfplots(figures);
}
