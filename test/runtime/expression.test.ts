import fc from "fast-check";
import { expect, test } from "vitest";
import { buildGraph } from "../../index.js";
import { evaluateExpression } from "../../runtime/graph/expression.js";
import { ExpressionError } from "../../runtime/graph/syntax.js";

const evaluated = async (text) =>
  (await buildGraph({ extends: "rs-link", variables: { x: `= ${text}`, list: [1, 2, 3] } })).value("x");

test.each([
  ["1 + 2 * 3", 7],
  ["-2^2", -4],
  ["-2**2", -4],
  ["(-2)^2", 4],
  ["2^3^2", 512],
  ["2^-1", 0.5],
  ["2^m - 1", 15],
  ["code.k * code.m + code.t", 46],
  ["max(1, floor(log2(10)), 2)", 3],
  ["snr < Inf && !(fading == 'slow') ? 1 : 0", 1],
  ["[k, list.length]", [11, 3]],
])("%s is %o", async (text, value) => {
  expect(await evaluated(text)).toEqual(value);
});

test.each([
  ["k n", "not one expression"],
  ["", "not one expression"],
  ["1 +", "Expected expression"],
  ["kk", 'did you mean "k"'],
  ["code.constructor", 'no property "constructor"'],
  ["code['k']", "not one expression"],
  ["process.exit(1)", "not one expression"],
  ["constructor(1)", "unknown function"],
  ["fading + 1", "use a number"],
  ["inf - inf", "undefined"],
  ["1 << 2", "no operator <<"],
  ["x + 1", "defined by itself"],
])("%s is refused: %s", async (text, message) => {
  await expect(evaluated(text)).rejects.toThrow(message);
});

test("any text gives a value or an ExpressionError", () => {
  const tokens = [
    "1",
    "2.5e3",
    ".",
    "x",
    "inf",
    "(",
    ")",
    "[",
    "]",
    ",",
    "?",
    ":",
    "'a'",
    "-",
    "+",
    "*",
    "^",
    "/",
    "==",
    "<",
    "&&",
    "!",
    "min",
    "this",
    "null",
    ";",
    "?.",
  ];
  const texts = fc.oneof(
    fc.string({ unit: "binary" }),
    fc.array(fc.constantFrom(...tokens)).map((parts) => parts.join("")),
  );
  const property = fc.property(texts, (text) => {
    try {
      return !Number.isNaN(evaluateExpression(text, { lookUp: () => 2, property: () => 3 }));
    } catch (error) {
      return error instanceof ExpressionError;
    }
  });
  fc.assert(property, { seed: 1, numRuns: 20_000 });
});
