import Papa from "papaparse";
import { fail } from "../../runtime/input-error.js";
import { parseNumber } from "../../runtime/text/infinity.js";
import { readText } from "../../runtime/text/read-text.js";

export interface Row {
  readonly line: number;
  readonly cells: readonly string[];
}

/** A CSV file's rows of data, and the headings above them, which may be empty. */
export interface Table {
  readonly headings: readonly string[];
  /** The row above the headings, in which digitisers name their curves. */
  readonly above: readonly string[];
  readonly rows: readonly Row[];
}

/** A spreadsheet's errors, such as #DIV/0! and #N/A, are no comments. */
const COMMENT = /^(#(?![A-Z/0]+[!?]$|N\/A$)|sep=)/;
const UNIT = /^[([]?(dB|[BFS]ER|BLER|-|1)?[)\]]?$/i;
export const SNR_HEADING = /^(snr|e[bs]_? ?\/? ?n_?[0o]|total eb)/i;

/** With a decimal point or a decimal comma. */
export const numberIn = (cell = ""): number | undefined =>
  parseNumber(cell.normalize("NFKC").replace(/[−–]/g, "-").replace(/\s/g, "").replace(",", "."));
const isNumber = (cell?: string): boolean => numberIn(cell) !== undefined;
const isData = ({ cells }: Row): boolean => cells.filter(isNumber).length >= 2;

/** Title rows, empty rows, a row of units and lines that start with # are passed over. */
export function readTable(file: string, mayRateBeOne: boolean): Table {
  const all = rowsOf(readText(file), file);
  let start = all.findIndex(isData);
  if (start < 0)
    fail({ file }, "no row has two numbers; give the SNR in the first column, and error rates in the next");
  const [first, second] = all.slice(start);
  if (second && isHeading(first, second, start === 0 && mayRateBeOne)) start++;

  const isTextRow = ({ cells }: Row): boolean => cells.filter(Boolean).length > 1;
  // A row with a rate in it is data, though its SNR be mistyped.
  const hasRate = ({ cells }: Row): boolean => cells.some((cell) => isRate(cell) && /[.,e]/i.test(cell));
  const before = all
    .slice(0, start)
    .filter((row) => isTextRow(row) && (row === first || !(isNumber(row.cells.find(Boolean)) || hasRate(row))));
  const last = before.at(-1);
  const isUnits =
    before.length > 1 && last?.cells.slice(0, first.cells.length).every((cell) => UNIT.test(cell));
  const heading = isUnits ? before.at(-2) : last;
  const headings = (heading?.cells ?? []).map((cell, i) =>
    isUnits && /dB/i.test(last?.cells[i] ?? "") && !/dB/i.test(cell) ? `${cell} (dB)` : cell,
  );
  return {
    headings,
    above: (heading && all[all.indexOf(heading) - 1]?.cells) ?? [],
    rows: all.slice(last ? all.indexOf(last) + 1 : start),
  };
}

/** Headings may be numbers: "snr,4,16" over numbers, or the "0,1" that pandas writes. */
function isHeading({ cells }: Row, next: Row, mayRateBeOne: boolean): boolean {
  if (
    cells.some(
      (cell, i) =>
        cell &&
        !isNumber(cell) &&
        /^\p{L}/u.test(cell) &&
        !/^(nan|n\/?a)$/i.test(cell) &&
        isNumber(next.cells[i]),
    )
  )
    return true;
  const numbers = cells[0] === "" ? cells.slice(1) : cells;
  const isCounting = [0, 1].some((from) => numbers.every((cell, i) => cell === `${from + i}`));
  // "0,1" may also be a frame error rate of 1 at 0 dB, if the SNRs below are written alike.
  const mayBeData = mayRateBeOne && String(cells) === "0,1" && /^\d+$/.test(next.cells[0]);
  return isCounting && !mayBeData && !(numbers.length > 2 && next.cells.every(isRate));
}

function isRate(cell: string): boolean {
  return (numberIn(cell) ?? 0) > 0 && (numberIn(cell) ?? 1) < 1;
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
