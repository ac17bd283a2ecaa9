import { extname } from "node:path";
import { lift } from "../../math/codes/quasi-cyclic.js";
import type { ParityChecks } from "../../math/codes/sparse-encoder.js";
import { range } from "../../math/sequences.js";
import { quoted } from "../text/phrases.js";
import { readAlist } from "./alist.js";
import { NumberLines } from "./number-lines.js";

/** A binary matrix, as where the ones are in each row. */
export interface MatrixFile extends ParityChecks {
  /** The columns that are sent, if some are punctured. */
  readonly sent?: readonly number[];
}

const MOST_COLUMNS = 2 ** 20;
const MOST_ONES = 2 ** 24;
/** 0 or 1, also as MATLAB and NumPy write them: 1.0000000e+00. */
const BIT = /^[01](\.0*)?(e[+-]?0+)?$/i;

/** Reads an .alist, a .qc file or rows of 0s and 1s, as written. Without those endings, the first line tells which. */
export function readMatrix(file: string): MatrixFile {
  const lines = new NumberLines(file);
  const sizes = lines.ahead?.some((word) => /^\d+$/.test(word) && /[2-9]/.test(word)) ? lines.ahead.length : 0;
  const ending = extname(file).toLowerCase();
  if (ending === ".alist" || (ending !== ".qc" && sizes === 2)) return readAlist(file);
  return ending === ".qc" || sizes === 3 ? readQuasiCyclic(lines) : readDense(lines);
}

export function transpose({ n, checks }: ParityChecks): ParityChecks {
  const columns = range(0, n).map((): number[] => []);
  for (const [row, ones] of checks.entries()) for (const column of ones) columns[column].push(row);
  return { n: checks.length, checks: columns };
}

/** "columns rows Z"; each block's shift to the right, or −1 for zeros; then perhaps a 0 or 1 for each column, 0 if punctured. */
function readQuasiCyclic(lines: NumberLines): MatrixFile {
  const [columns, rowCount, z] = lines.next("the numbers of columns and rows of blocks, and their size Z", 3);
  if (!(columns * rowCount * z > 0 && Math.max(columns, rowCount) * z <= MOST_COLUMNS))
    lines.refuse(
      `these sizes give a ${rowCount * z}×${columns * z} matrix; each side must be from 1 to ${MOST_COLUMNS}`,
    );
  if (lines.ahead?.length === rowCount && rowCount !== columns)
    lines.refuse(
      `the rows below have ${rowCount} blocks, not ${columns}; give the columns first, as "${rowCount} ${columns} ${z}"`,
    );
  let ones = 0;
  const rows = range(1, rowCount + 1).map((row) => {
    const shifts = lines.next(`a shift, or -1, for each block of row ${row}`, columns, /^(-1|\d{1,9})$/);
    const odd = shifts.find((shift) => shift >= z);
    if (odd)
      lines.refuse(
        `the shift ${odd} is not below Z = ${z}; reduce the shifts by the standard's rule, or mend Z`,
      );
    const circulants = shifts.flatMap((shift, column) => (shift < 0 ? [] : [{ column, shift }]));
    ones += circulants.length * z;
    if (ones > MOST_ONES) lines.refuse(`the matrix has over ${MOST_ONES} ones; use a smaller one`);
    return circulants;
  });
  const kept = lines.ahead && lines.next("a 0 or 1 for each column of blocks", columns, /^-?\d{1,9}$/);
  if (kept?.some((flag) => flag !== 0 && flag !== 1))
    lines.refuse(
      `after the ${rowCount} rows, only a 0 or 1 for each column may follow; mend this line, or the number of rows on the first`,
    );
  if (kept && !kept.includes(1)) lines.refuse("this punctures every column; write 1 for those that are sent");
  lines.requireEnd();
  const sent = kept?.includes(0) ? range(0, columns * z).filter((j) => kept[Math.floor(j / z)]) : undefined;
  return { n: columns * z, checks: lift(rows, z), sent };
}

function readDense(lines: NumberLines): MatrixFile {
  const checks: number[][] = [];
  let n = 0;
  do {
    const words = lines.nextWords("the first row").flatMap((word) => (/^[01]+$/.test(word) ? [...word] : word));
    const odd = words.find((word) => !BIT.test(word));
    if (odd)
      lines.refuse(
        `${quoted(odd)} is no bit; write rows of 0 and 1, or end the file's name in .alist or .qc if it is one`,
      );
    n ||= words.length;
    if (words.length !== n)
      lines.refuse(`this row has ${words.length} bits, but the first has ${n}; make them alike`);
    checks.push(range(0, n).filter((j) => words[j][0] === "1"));
  } while (lines.ahead);
  return { n, checks };
}
