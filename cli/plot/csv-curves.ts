import { basename, extname } from "node:path";
import Papa from "papaparse";
import { fail } from "../../runtime/input-error.js";
import { parseNumber } from "../../runtime/text/infinity.js";
import { readText } from "../../runtime/text/read-text.js";
import type { Curve, Mark, Measure } from "./figure.js";

interface Row {
  readonly line: number;
  readonly cells: readonly string[];
}

/** A spreadsheet's errors, such as #DIV/0! and #N/A, are no comments. */
const COMMENT = /^(#(?![A-Z/0]+[!?]$|N\/A$)|sep=)/;
const SNR_HEADING = /^(snr|e[bs] ?\/? ?n[0o])/i;

/** With a decimal point or a decimal comma. */
const numberIn = (cell = ""): number | undefined =>
  parseNumber(cell.replace(/[−–]/g, "-").replace(/\s/g, "").replace(",", "."));
const isData = ({ cells }: Row): boolean => cells.filter((cell) => numberIn(cell) !== undefined).length >= 2;

/**
 * Reads a user's curves: x in the column headed SNR, or else the first, and a curve in each other that has numbers.
 * What `export` writes is read too. Title rows, empty rows and lines that start with # are skipped.
 */
export function readCsvCurves(
  file: string,
  { metric = "ber", counter = "total" }: Measure = {},
): { xLabel: string; curves: Curve[] } {
  const rows = rowsOf(readText(file), file);
  const start = rows.findIndex(isData);
  if (start < 0)
    fail({ file }, "no row has two numbers; give the SNR in the first column, and error rates in the next");
  const used = [...Array(Math.max(...rows.slice(start).map(({ cells }) => cells.length))).keys()].filter((i) =>
    rows.slice(start).some(({ cells }) => /\d/.test(cells[i] ?? "")),
  );
  const header =
    rows
      .slice(0, start)
      .findLast(({ cells }) => cells.filter(Boolean).length > 1 && numberIn(cells[used[0]]) === undefined)
      ?.cells ?? [];
  const column = (name: string): number => header.findIndex((cell) => cell.toLowerCase() === name);
  const isExport = column("curve") >= 0 && column(metric) >= 0;
  const first = used.find((i) => SNR_HEADING.test(header[i] ?? "")) ?? used[0];
  const [xColumn, ...others] = isExport
    ? [column("curve") + 1, column(metric)]
    : [first, ...used.filter((i) => i !== first)];

  const curves = new Map<string, Mark[]>(
    isExport
      ? []
      : others.map((i) => [
          header[i] ||
            (others.length > 1 ? `${basename(file, extname(file))} ${i}` : basename(file, extname(file))),
          [],
        ]),
  );
  if (!isExport && curves.size < others.length) fail({ file }, "two columns have one name; rename one");
  const labels = [...curves.keys()];
  for (const { line, cells } of rows.slice(rows.findIndex((row) => row.cells === header) + 1 || start)) {
    const refuse = (why: string): never => fail({ file, line }, why);
    const read = (i: number): number | undefined =>
      cells[i] && !/^(n\/?a|nan|-)$/i.test(cells[i])
        ? (numberIn(cells[i]) ?? refuse(`"${cells[i]}" is not a number; write it like 0.00012 or 1.2e-4`))
        : undefined;
    if (header.length > 0 && cells.length > header.length && cells.slice(header.length).some(Boolean)) {
      refuse(
        `this row has ${cells.length} values under ${header.length} headings, as decimal commas between commas would give; separate with semicolons`,
      );
    }
    if (isExport && column("counter") >= 0 && cells[column("counter")] !== counter) continue;
    const x = read(xColumn) ?? refuse("this row has no SNR; fill it in");
    for (const [k, i] of others.entries()) {
      const y = read(i);
      if (y !== undefined && !(y >= 0 && y <= 1)) {
        refuse(
          `${cells[i]} is no error rate; if the file has decimal commas between commas, separate with semicolons, and if it has more columns, remove them`,
        );
      }
      const label = isExport ? cells[column("curve")].replace(/^'(?=[=+\-@])/, "") : labels[k];
      const [lower, upper] = isExport
        ? [`${metric}_lower`, `${metric}_upper`].map((name) => read(column(name)))
        : [];
      if (Number.isFinite(x) && (y || upper))
        curves.set(label, [...(curves.get(label) ?? []), { x, y: y || null, lower, upper }]);
    }
  }
  return {
    xLabel: header[xColumn] ?? "",
    curves: [...curves].map(([label, marks]) => ({ label, marks: marks.sort((a, b) => a.x - b.x) })),
  };
}

/** The separator is the first that gives a row of numbers: commas come late, since they may be decimal ones. */
function rowsOf(text: string, file: string): Row[] {
  const parse = (delimiter: string): Row[] => {
    const spaced = delimiter === " " ? text.replace(/^ +/gm, "").replace(/ +/g, " ") : text;
    const { data, errors } = Papa.parse<string[]>(spaced, { delimiter, newline: "\n" });
    let next = 1;
    const rows = data.map((cells) => {
      const line = next;
      next += cells.join("").split("\n").length;
      return { line, cells: cells.map((cell) => cell.trim()) };
    });
    const broken = errors.find(({ code }) => code === "MissingQuotes");
    if (broken && rows.some(isData))
      fail({ file, line: rows[broken.row ?? 0]?.line }, 'a quotation never ends; add the closing "');
    return rows.filter(({ cells }) => cells.some(Boolean) && !COMMENT.test(cells[0]));
  };
  for (const delimiter of [";", "\t", "|", ",", " "]) {
    const rows = parse(delimiter);
    if (rows.some(isData)) return rows;
  }
  return [];
}
