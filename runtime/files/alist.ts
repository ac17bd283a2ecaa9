import type { ParityChecks } from "../../math/codes/ldpc.js";
import { firstRepeat } from "../../math/sequences.js";
import { fail } from "../input-error.js";
import { LIMITS } from "../limits.js";
import { readText } from "../text/read-text.js";

/**
 * MacKay's format: the columns and rows of H; the largest weights; every column's weight; every row's; then each
 * column's rows and each row's columns, counting from 1. Lists may be padded with zeros.
 */
export function readAlist(file: string): ParityChecks {
  const text = readText(file, undefined, 16 * LIMITS.fileBytes).split("\n");
  const lines = text
    .map((contents, i) => ({ line: i + 1, words: contents.split(/[\s,;]+/).filter(Boolean) }))
    .filter(({ words }) => words.length > 0 && !/^[#%]/.test(words[0]));
  let next = 0;
  let line = 1;
  const refuse = (message: string): never => fail({ file, line }, message);

  const numbers = (what: string, count?: number): number[] => {
    line = lines[next]?.line ?? lines.at(-1)?.line ?? 1;
    const { words } = lines[next++] ?? refuse(`the file ends before ${what}; add the missing lines`);
    const odd = words.find((word) => !/^\d{1,9}$/.test(word));
    if (odd) refuse(`"${odd}" is not a whole number; this line should hold ${what}`);
    if (count !== undefined && words.length !== count)
      refuse(`this line has ${words.length} numbers; it should hold ${what}, which is ${count}`);
    return words.map(Number);
  };
  const lists = (weights: readonly number[], noun: string, size: number): { line: number; items: number[] }[] =>
    weights.map((weight, i) => {
      // An empty list that is not padded is an empty line.
      const isAbsent = weight === 0 && !lines[next]?.words.every((word) => word === "0");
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
      return { line, items: items.map((item) => item - 1) };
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
      line = list.line;
      if (stray !== undefined)
        refuse(
          `${noun} ${i + 1} lists ${otherNoun} ${stray + 1}, whose list on line ${other[stray].line} lacks it; make the two agree`,
        );
    }
  }
  if (next < lines.length)
    fail(
      { file, line: lines[next].line },
      "the matrix has already ended; remove these lines, or mend the sizes on the first",
    );
  return { n, checks: rows.map(({ items }) => items) };
}
