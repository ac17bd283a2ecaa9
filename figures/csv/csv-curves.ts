import { basename, extname } from "node:path";
import type { Curve, Figure, Mark, Measure } from "../../analysis/curves/figure.js";
import { range } from "../../math/sequences.js";
import { fail } from "../../runtime/input-error.js";
import { listed, suggest } from "../../runtime/text/phrases.js";
import { numberIn, type Row, readTable, SNR_HEADING, type Table } from "./csv-table.js";

/** Columns by heading, or by number from 1, for a file whose layout cannot be told. */
export interface CsvColumns {
  readonly xColumn?: string;
  readonly yColumns?: readonly string[];
  /** In a file with one row for each point: the columns that say which curve a row is on. */
  readonly curveColumns?: readonly string[];
}

/** The columns of one curve, or of several if there are `labels`. */
interface Series {
  readonly name: string;
  readonly x: number;
  readonly y: number;
  /** 100 for percentages. */
  readonly unit?: number;
  /** True for a mean or ratio, which may be any number. */
  readonly isAnyNumber?: boolean;
  readonly bounds?: readonly [lower: number, upper: number];
}

const NO_RATE =
  /^(n_?|num_?)?(bits|frames|blocks|errors|trials|samples|runs|count|seed|index)$|^(run_?)?time|^seconds|(_| )(errors|bits|count)$|lower|upper|^(ci|std|stderr|se)(_|\b)/i;
const CURVE_HEADING =
  /^(curve|figure|scheme|label|name|series|system|variant|method|code|decoder|modulation)$/i;
const METRIC_HEADING = /^([bfs]er|bler)$/i;
/** A rate read off a printed figure may lie a little above 1. */
const HIGHEST_RATE = 1.05;
const FLAGS = "name the columns with --x-column, --y-columns and --curve-columns";

/** Reads a user's curves, whether each has a column, a row, a pair of columns, or a row for each point. */
export function readCsvCurves(
  file: string,
  options: Measure & CsvColumns = {},
): Pick<Figure, "xLabel" | "isInDecibels"> & { curves: Curve[] } {
  const { metric = "ber", counter = "total" } = options;
  const read = readTable(file, metric !== "ber");
  const table = (!options.xColumn && !options.yColumns && curvesInRows(read, file)) || read;
  const { headings } = table;
  const counters = headings.indexOf("counter");
  const rows = table.rows.filter(({ cells }) => counters < 0 || cells[counters] === counter);
  const { series, labels } = layoutOf({ ...table, rows }, file, options);

  const curves = new Map<string, Mark[]>(labels.length > 0 ? [] : series.map(({ name }) => [name, []]));
  if (labels.length === 0 && curves.size < series.length)
    fail({ file }, "two columns have one name; rename one");
  for (const row of rows) {
    const group = labels.map((i) =>
      numberIn(row.cells[i]) === undefined || CURVE_HEADING.test(headings[i])
        ? row.cells[i]
        : `${headings[i] ?? ""}=${row.cells[i]}`,
    );
    for (const each of series) {
      const mark = markIn(row, each, headings.length, file);
      const label = [...group, ...(labels.length === 0 || series.length > 1 ? [each.name] : [])]
        .join(": ")
        .replace(/^'(?=[=+\-@])/, "");
      if (mark) curves.set(label, [...(curves.get(label) ?? []), mark]);
    }
  }
  for (const [label, marks] of curves) {
    if (new Set(marks.map(({ x }) => x)).size < 0.75 * marks.length)
      fail({ file }, `${label} has several rates at the same x, as if it were several curves; ${FLAGS}`);
  }
  const xLabel = headings[series[0].x] ?? "";
  const isInDecibels = /^x?$|^\d|dB|snr|sinr|gamma|γ/i.test(xLabel) || SNR_HEADING.test(xLabel);
  const snrPer = /total/i.test(xLabel)
    ? "total-bit"
    : /e_?b|per bit/i.test(xLabel)
      ? "bit"
      : /^e_?s|per symbol/i.test(xLabel)
        ? "symbol"
        : undefined;
  return {
    xLabel: /^(\d+|x)$/i.test(xLabel) ? "" : xLabel,
    isInDecibels: isInDecibels && !/linear/i.test(xLabel),
    curves: [...curves].map(([label, marks]) => ({
      label,
      snrPer: isInDecibels ? snrPer : undefined,
      marks: marks.sort((a, b) => a.x - b.x),
    })),
  };
}

const numbersIn = (rows: readonly Row[], column: number): number[] =>
  rows.flatMap(({ cells }) => numberIn(cells[column]) ?? []);
const areRates = (values: readonly number[]): boolean =>
  values.every((value) => value >= 0 && value <= HIGHEST_RATE);
const isMonotonic = (values: readonly number[]): boolean =>
  [1, -1].some((sign) => values.every((value, i) => i === 0 || sign * value > sign * values[i - 1]));

/** The table turned on its side, if its first row holds the SNRs and the others rates. */
function curvesInRows({ headings, rows }: Table, file: string): Table | undefined {
  const all = headings.length > 0 ? [{ line: rows[0].line - 1, cells: headings }, ...rows] : rows;
  const hasNames = all.slice(1).every(({ cells }) => numberIn(cells[0]) === undefined);
  const [xs, ...others] = all.map(({ cells }) =>
    cells.slice(Number(hasNames)).flatMap((cell) => numberIn(cell) ?? []),
  );
  const fits =
    xs.length >= 2 &&
    isMonotonic(xs) &&
    others.length > 0 &&
    others.every((rates) => rates.length <= xs.length && areRates(rates));
  if (!fits || (headings.length > 0 && !hasNames)) return undefined;
  if (!hasNames && areRates(xs)) {
    if (xs.length <= all.length) return undefined;
    fail(
      { file },
      'its curves could lie in its rows or in its columns; start each row with a name, as in "snr,0,0.2", or give --x-column',
    );
  }
  const columns = range(0, all[0].cells.length).map((i) => ({
    line: all[0].line,
    cells: all.map(({ cells }) => cells[i] ?? ""),
  }));
  return { headings: hasNames ? columns[0].cells : [], above: [], rows: columns.slice(Number(hasNames)) };
}

function layoutOf(
  table: Table,
  file: string,
  options: Measure & CsvColumns,
): { series: Series[]; labels: number[] } {
  const { headings, above, rows } = table;
  const { xColumn, yColumns, curveColumns } = options;
  const metric = headings.includes("mean_upper") ? "mean" : (options.metric ?? "ber");
  const all = range(0, Math.max(headings.length, ...rows.map(({ cells }) => cells.length)));
  const named = (name: string): number =>
    headings.findIndex((heading) => heading.toLowerCase() === name.toLowerCase());
  const chosen = (name: string): number =>
    named(name) >= 0
      ? named(name)
      : (all[Number(name) - 1] ??
        fail(
          { file },
          `it has no column "${name}"; ${suggest(name, headings, `use a number from 1 to ${all.length}`)}`,
        ));
  const stem = basename(file, extname(file));

  const pairs = all.filter((i) => /^x$/i.test(headings[i] ?? "") && /^y$/i.test(headings[i + 1] ?? ""));
  if (pairs.length > 0 && !xColumn && !yColumns)
    return {
      labels: [],
      series: pairs.map((x, i) => ({
        name: above[x] || (pairs.length > 1 ? `${stem} ${i + 1}` : stem),
        x,
        y: x + 1,
      })),
    };

  const isRowNumber = (i: number): boolean =>
    i === 0 &&
    all.length > 2 &&
    /^(|index|unnamed.*|#|no\.?)$/i.test(headings[0] ?? "-") &&
    numbersIn(rows, 0).every((value, row, [from]) => value === from + row);
  const numeric = all.filter(
    (i) =>
      !isRowNumber(i) &&
      !CURVE_HEADING.test(headings[i] ?? "") &&
      rows.some(({ cells }) => /^\W*\d/.test(cells[i] ?? "")),
  );
  const isExport = named("curve") >= 0 && named(`${metric}_upper`) >= 0;
  const snrs = numeric.filter((i) => SNR_HEADING.test(headings[i] ?? ""));
  const x = xColumn ? chosen(xColumn) : isExport ? named("curve") + 1 : (snrs[0] ?? numeric[0]);

  const isRate = (i: number): boolean => {
    const [heading, values] = [headings[i] ?? "", numbersIn(rows, i)];
    if (/%|percent/i.test(heading) || (options.scale === "linear" && !NO_RATE.test(heading))) return true;
    if (METRIC_HEADING.test(heading)) return named(metric) < 0 || i === named(metric);
    // Without a heading nothing says what else a column might be, so a stray value there is reported.
    return (
      !heading ||
      (!NO_RATE.test(heading) &&
        !snrs.includes(i) &&
        (values.some((value) => value > 0 && value < 1) || values.length === 0))
    );
  };
  const ys =
    yColumns?.map(chosen) ?? (isExport ? [named(metric)] : numeric.filter((i) => i !== x && isRate(i)));
  if (ys.length === 0) fail({ file }, `no column holds error rates between 0 and 1; ${FLAGS}`);

  const repeats = (i: number): boolean =>
    rows.every(({ cells }) => cells[i]) && new Set(rows.map(({ cells }) => cells[i])).size <= rows.length / 2;
  const isOneCurve = isMonotonic(numbersIn(rows, x));
  const isLabel = (i: number): boolean =>
    CURVE_HEADING.test(headings[i] ?? "") ||
    (!isExport &&
      !isOneCurve &&
      !NO_RATE.test(headings[i] ?? "") &&
      repeats(i) &&
      new Set(rows.map(({ cells }) => cells[i])).size > 1);
  const labels = curveColumns?.map(chosen) ?? all.filter((i) => i !== x && !ys.includes(i) && isLabel(i));

  const series = ys.map((y): Series => {
    const [lower, upper] = ["lower", "upper"].map((end) => named(`${headings[y]}_${end}`));
    const isUnnamed = !headings[y] || headings.every((heading) => /^\d*$/.test(heading));
    const name = isUnnamed ? (ys.length > 1 ? `${stem} ${y}` : stem) : headings[y];
    const [, theirs] = /^(fer|bler|ber|ser)\b/i.exec(headings[y] ?? "") ?? [];
    if (theirs && !yColumns && theirs.toLowerCase().replace("bler", "fer") !== metric)
      fail(
        { file },
        `its column "${headings[y]}" is no ${metric.toUpperCase()}; give --metric ${theirs.toLowerCase().replace("bler", "fer")}, or --y-columns to take it all the same`,
      );
    return {
      name,
      x,
      y,
      isAnyNumber: metric === "mean" || options.scale === "linear",
      unit: /%|percent/i.test(headings[y] ?? "") ? 100 : 1,
      bounds: lower >= 0 && upper >= 0 ? [lower, upper] : undefined,
    };
  });
  const other = snrs.find((i) => i !== x);
  if (other !== undefined && !xColumn && !isExport)
    fail(
      { file },
      `it has the SNR columns ${listed(
        snrs.map((i) => `"${headings[i]}"`),
        "and",
      )}; ${FLAGS}`,
    );
  return { series, labels };
}

function markIn({ line, cells }: Row, series: Series, headings: number, file: string): Mark | undefined {
  const refuse = (why: string): never => fail({ file, line }, why);
  const read = (i: number): number | undefined =>
    cells[i] && !/^(n\/?a|nan|-)$/i.test(cells[i])
      ? (numberIn(cells[i]) ?? refuse(`"${cells[i]}" is not a number; write it like 0.00012 or 1.2e-4`))
      : undefined;
  if (headings > 0 && cells.slice(headings).some(Boolean))
    refuse(
      `this row has ${cells.length} values under ${headings} headings, as decimal commas between commas would give; separate with semicolons`,
    );
  const [x, written] = [read(series.x), read(series.y)];
  const y = written && written / (series.unit ?? 1);
  if (y !== undefined && !series.isAnyNumber && !areRates([y]))
    refuse(
      `${cells[series.y]} is no error rate; if the file has decimal commas between commas, separate with semicolons, and otherwise ${FLAGS}`,
    );
  const [lower, upper] = series.bounds?.map(read) ?? [];
  if (!(series.isAnyNumber ? y !== undefined : y) && !upper) return undefined;
  if (x === undefined) return refuse("this row has no SNR; fill it in");
  return Number.isFinite(x)
    ? { x, y: series.isAnyNumber ? (y ?? null) : y ? Math.min(1, y) : null, lower, upper }
    : undefined;
}
