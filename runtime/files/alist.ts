import type { ParityChecks } from "../../math/codes/sparse-encoder.js";
import { firstRepeat } from "../../math/sequences.js";
import { NumberLines } from "./number-lines.js";

/**
 * MacKay's format: the columns and rows of H; the largest weights; every column's weight; every row's; then each
 * column's rows and each row's columns, counting from 1. Lists may be padded with zeros.
 */
export function readAlist(file: string): ParityChecks {
  const lines = new NumberLines(file);
  const numbers = (what: string, count?: number): number[] => lines.next(what, count);
  const refuse = (message: string): never => lines.refuse(message);
  const lists = (weights: readonly number[], noun: string, size: number): { line: number; items: number[] }[] =>
    weights.map((weight, i) => {
      // An empty list that is not padded is an empty line.
      const isAbsent = weight === 0 && !lines.ahead?.every((word) => word === "0");
      const items = isAbsent ? [] : numbers(`the list of ${noun} ${i + 1}`).filter(Boolean);
      if (items.length !== weight)
        refuse(
          `${noun} ${i + 1} lists ${items.length} entries, but its weight is given as ${weight}; mend one or the other`,
        );
      const odd = items.find((item) => item > size) ?? firstRepeat(items);
      if (odd)
        refuse(
          `${noun} ${i + 1} lists ${odd}${odd > size ? "" : " twice"}; use distinct entries from 1 to ${size}`,
        );
      return { line: lines.line, items: items.map((item) => item - 1) };
    });

  const [n, m] = numbers("the numbers of columns and rows", 2);
  numbers("the largest column and row weights", 2);
  const [columnWeights, rowWeights] = [
    numbers("a weight for each column", n),
    numbers("a weight for each row", m),
  ];
  const [columns, rows] = [lists(columnWeights, "column", m), lists(rowWeights, "row", n)];
  for (const [own, other, noun, otherNoun] of [
    [rows, columns, "row", "column"],
    [columns, rows, "column", "row"],
  ] as const) {
    for (const [i, list] of own.entries()) {
      const stray = list.items.find((item) => !other[item].items.includes(i));
      lines.line = list.line;
      if (stray !== undefined)
        refuse(
          `${noun} ${i + 1} lists ${otherNoun} ${stray + 1}, whose list on line ${other[stray].line} lacks it; make the two agree`,
        );
    }
  }
  lines.requireEnd();
  return { n, checks: rows.map(({ items }) => items) };
}
