import { growLdpc } from "../../math/codes/edge-growth.js";
import { Ldpc } from "../../math/codes/ldpc.js";
import { RateMatchedCode } from "../../math/codes/rate-matched-code.js";
import { readAlist } from "../../runtime/files/alist.js";
import { readMatrix, transpose } from "../../runtime/files/matrix-file.js";
import { defineResource, param, SettingError } from "../toolkit.js";
import { propagationOf, propagationParameters } from "./belief-propagation.js";
import { codeProperties, sizeParameters, unlessDecodable } from "./parameters.js";

const WHEN_GROWN = [
  "for a code that is grown, not read",
  ({ alist, matrix }: { alist?: unknown; matrix?: unknown }) => !alist && !matrix,
] as const;

/** Codes whose file was turned round unasked, though it holds a code as it stands too. */
const ambiguous = new WeakSet<object>();

export const ldpcResource = defineResource({
  type: "ldpc",
  summary:
    "An LDPC code, grown from a seed or read from a file, decoded by belief propagation with early exit.",
  params: {
    n: sizeParameters.n.optional().replacedBy("matrix"),
    k: sizeParameters.k.optional().replacedBy("matrix"),
    columnWeights: param
      .list(param.integer("The checks on each bit, taken in turn.", { minimum: 1, maximum: 64 }))
      .default([3])
      .usedOnly(...WHEN_GROWN),
    seed: param
      .integer("The seed of the construction.", { minimum: 0 })
      .default(1)
      .usedOnly(...WHEN_GROWN),
    matrix: param
      .file("A parity-check matrix of any rank, as .alist, .qc or rows of 0 and 1. It replaces n and k.")
      .optional(),
    transposed: param
      .boolean("Whether the matrix has a row for each bit. By default its longer side is the bits.")
      .optional()
      .usedOnly('with "matrix"', ({ matrix }) => Boolean(matrix)),
    alist: param
      .file("An .alist file with its columns first, for a code without n and k.")
      .optional()
      .replacedBy("matrix"),
    messageColumns: param
      .choice(
        'Where a word holds the message, as far as H allows; by default first with "matrix", and else last.',
        ["first", "last"],
      )
      .optional(),
    ...propagationParameters,
  },
  properties: codeProperties,
  warnings: ({ messageColumns }, code: Ldpc | RateMatchedCode<Ldpc>) => {
    const { n, k, systematicForm } = code instanceof RateMatchedCode ? code.mother : code;
    const strays = systematicForm().messagePositions.filter((j) =>
      messageColumns === "first" ? j >= k : j < n - k,
    ).length;
    return [
      ...(messageColumns && strays > 0
        ? [
            `the ${messageColumns} ${k} columns cannot hold every message, so ${strays} of its bits lie elsewhere; reorder the columns of H, or drop "messageColumns"`,
          ]
        : []),
      ...(ambiguous.has(code)
        ? [
            `its matrix holds a code either way round, and is read as ${n} bits; give "transposed": true if that is right, or false for more checks than bits`,
          ]
        : []),
      ...unlessDecodable(code, "puncture fewer columns"),
    ];
  },
  create: (settings): Ldpc | RateMatchedCode<Ldpc> => {
    const [{ n, k, columnWeights, seed, alist, matrix, transposed, messageColumns }, decoding] = [
      settings,
      propagationOf(settings),
    ];
    if (matrix) {
      const read = readMatrix(matrix);
      const isTurned = !read.sent && (transposed ?? read.checks.length > read.n);
      const code = new Ldpc(isTurned ? transpose(read) : read, decoding, messageColumns ?? "first");
      if (isTurned && transposed === undefined && code.n - code.k < read.n) ambiguous.add(code);
      return read.sent ? new RateMatchedCode(code, read.sent) : code;
    }
    if (alist && !n && !k) return new Ldpc(readAlist(alist), decoding, messageColumns);
    if (!alist && n && k) return growLdpc(n, k, columnWeights, seed, decoding, messageColumns);
    throw new SettingError(
      "alist",
      'the code comes from "n" and "k", or from a file; give the two, or the file as "matrix"',
    );
  },
});
