import Papa from "papaparse";
import type { Figure, Measure } from "../../analysis/curves/figure.js";
import { type Curves, figuresIn } from "../../analysis/curves/overlay.js";
import { counterOfCurve } from "../../analysis/curves/results-figures.js";
import { requireWritable, writeAtomically } from "../../runtime/text/write-file.js";
import { decadesOf, linearRange } from "../chart.js";
import { latex } from "./latex.js";

/** One row for each point. Text that a spreadsheet would run as a formula gets a leading apostrophe. */
function toCsv(figures: readonly Figure[], { metric = "ber" }: Measure): string {
  if (figures.some(({ curves }) => curves.some((curve) => counterOfCurve(curve)?.form)))
    return statisticsCsv(figures);
  const hasFigures = figures.some(({ figure }) => figure !== undefined);
  const rates = [...new Set(["ber", "fer", metric] as const)];
  const heading = [
    ...(hasFigures ? ["figure"] : []),
    "curve",
    figures[0].xLabel || "x",
    ...rates.flatMap((name) => [name, `${name}_lower`, `${name}_upper`]),
  ];
  const rows = figures.flatMap(({ figure, curves }) =>
    curves.flatMap(({ label, marks, counter = "total" }) =>
      marks.map(({ x, y, lower, upper, point, isUntrusted }) => {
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
          isUntrusted ? "untrusted" : point?.stop,
        ];
      }),
    ),
  );
  return csvText([[...heading, "frames", "frame_errors", "bits", "bit_errors", "stop"], ...rows]);
}

const csvText = (rows: unknown[][]): string =>
  Papa.unparse(rows, { escapeFormulae: /^[=+\-@\t\r]/, newline: "\n" });

/** Where some curves are rates, means or ratios, each row names what it holds. */
function statisticsCsv(figures: readonly Figure[]): string {
  const hasFigures = figures.some(({ figure }) => figure !== undefined);
  const rows = figures.flatMap(({ figure, curves }) =>
    curves.flatMap((curve) =>
      curve.marks.map(({ x, y, lower, upper, point, isUntrusted }) => [
        ...(hasFigures ? [figure] : []),
        ...[
          curve.label,
          x,
          y,
          lower,
          upper,
          curve.counter,
          counterOfCurve(curve)?.unit,
          point?.frames,
          isUntrusted ? "untrusted" : point?.stop,
        ],
      ]),
    ),
  );
  const heading = [
    "curve",
    figures[0].xLabel || "x",
    "mean",
    "mean_lower",
    "mean_upper",
    "quantity",
    "unit",
    "frames",
    "stop",
  ];
  return csvText([[...(hasFigures ? ["figure"] : []), ...heading], ...rows]);
}

const MARKS = ["o", "square", "triangle", "diamond", "+", "x", "pentagon", "asterisk"];
const LATEX_COLOURS = [
  "blue",
  "red",
  "teal",
  "black",
  "magenta",
  "orange",
  "violet",
  "gray",
  "brown",
  "lime",
  "cyan",
  "purple",
];

/** A picture for a document that has \usepackage{pgfplots}. */
function toPgfplots(figures: readonly Figure[]): string {
  return figures.map(picture).join("\n\n");
}

function picture({ title, subtitle, xLabel, yLabel, scale, curves }: Figure): string {
  const axis = scale === "linear" ? "axis" : "semilogyaxis";
  const [bottom, top] = linearRange(curves);
  const [lowest, highest] = decadesOf(curves);
  // Without a range of its own, an axis that holds only bounds or a single x would be drawn empty.
  const xs = curves.flatMap(({ marks }) => marks.map(({ x }) => x));
  const [left, right] = xs.length > 0 ? [Math.min(...xs), Math.max(...xs)] : [0, 1];
  const margin = (right - left) / 20 || 1;
  // An endless interval runs off the picture.
  const bar = (length: number): number => (Number.isFinite(length) ? length : 2 * (top - bottom));
  const plots = curves.flatMap(({ label, marks }, i) => {
    const colour = LATEX_COLOURS[i % LATEX_COLOURS.length];
    const points = marks.flatMap(({ x, y, lower = y, upper = y, isUntrusted }) =>
      y !== null && !isUntrusted && (y > 0 || scale === "linear")
        ? [`    (${x},${y}) += (0,${bar((upper ?? y) - y)}) -= (0,${bar(y - (lower ?? y))})`]
        : [],
    );
    const bounds = marks
      .filter(({ y, upper }) => y === null && Number.isFinite(upper))
      .map(({ x, upper }) => `(${x},${upper})`);
    const untrusted = marks.filter(({ isUntrusted }) => isUntrusted).map(({ x, y }) => `(${x},${y})`);
    return [
      ...(untrusted.length > 0
        ? [
            `  \\addplot[${colour}, only marks, mark=text, text mark={?}, forget plot] coordinates {${untrusted.join(" ")}}; % cannot be trusted`,
          ]
        : []),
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
    `${scale === "linear" ? `ymin=${bottom}, ymax=${top + (top - bottom) / 20}` : `ymin=1e${lowest}, ymax=1e${highest}`}, grid=major, legend pos=outer north east`,
  ];
  return [
    "\\begin{tikzpicture}",
    `\\begin{${axis}}[\n  ${options.join(",\n  ")}]`,
    ...plots,
    `\\end{${axis}}`,
    "\\end{tikzpicture}",
  ].join("\n");
}

export interface ExportOptions extends Measure {
  /** By default pgfplots for an `out` that ends in .tex, and otherwise CSV. */
  readonly format?: "csv" | "pgfplots";
  /** A file to write as well. */
  readonly out?: string;
}

/** Curves as CSV, one row for each point, or as a pgfplots picture for each figure. */
export function exportCurves(curves: Curves, options: ExportOptions = {}): string {
  const { out, format = out?.toLowerCase().endsWith(".tex") ? "pgfplots" : "csv" } = options;
  if (out) requireWritable(out, "out");
  const figures = figuresIn(curves, options);
  const text = format === "csv" ? toCsv(figures, options) : toPgfplots(figures);
  if (out) writeAtomically(out, `${text}\n`);
  return text;
}
