import { requireMatrixFits } from "../../math/codes/alternant-code.js";
import { LinearCode } from "../../math/codes/linear-code.js";
import { readMatrix } from "../../runtime/files/matrix-file.js";
import { defineResource, param, SettingError } from "../toolkit.js";
import { codeProperties } from "./parameters.js";

/** With both k and n − k above this, an exact search may take minutes for one frame. */
const MOST_SEARCHED_BITS = 24;

export const linearResource = defineResource({
  type: "linear",
  since: "0.4.0",
  summary: "The binary code of any generator matrix, decoded to the nearest codeword from bits or from LLRs.",
  params: {
    generator: param
      .list(param.list(param.integer("G, with a row for each message bit.", { minimum: 0, maximum: 1 })))
      .optional()
      .replacedBy("generatorFile"),
    generatorFile: param.file("G as a file: rows of 0 and 1, .alist or .qc.").optional(),
    effort: param
      .orInfinite(
        param.integer(
          "The most words to try in a frame. By default there is no limit, and decoding is exact.",
          { minimum: 1, maximum: 2 ** 30 },
        ),
      )
      .optional(),
  },
  properties: codeProperties,
  create: ({ generator, generatorFile, effort }) => {
    const rows = generatorFile ? rowsIn(generatorFile) : generator;
    if (!rows)
      throw new SettingError(
        "generator",
        'G is missing; give its rows as "generator", or a file as "generatorFile"',
      );
    const [n, k] = [rows[0].length, rows.length];
    if (effort === undefined && Math.min(k, n - k) > MOST_SEARCHED_BITS)
      throw new SettingError(
        "effort",
        `an exact search of a (${n},${k}) code may never end; give an "effort", such as 10000`,
      );
    return new LinearCode(rows, effort);
  },
});

function rowsIn(file: string): Uint8Array[] {
  const { n, checks } = readMatrix(file);
  requireMatrixFits(checks.length, n);
  return checks.map((ones) => {
    const row = new Uint8Array(n);
    for (const j of ones) row[j] = 1;
    return row;
  });
}

export const repetitionResource = defineResource({
  type: "repetition",
  since: "0.4.0",
  summary: "One bit, sent n times. Bits are decoded by majority, and LLRs by their sum.",
  params: {
    n: param.integer("Bits in a codeword.", { minimum: 1, maximum: 4096 }),
    k: param.integer("Bits in a message.", { minimum: 1, maximum: 1 }).default(1),
  },
  properties: codeProperties,
  create: ({ n }) => new LinearCode([new Uint8Array(n).fill(1)]),
});
