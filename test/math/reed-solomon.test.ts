import { expect, test } from "vitest";
import { GaloisField, ReedSolomon } from "../../index.js";
import { evaluate } from "../support/textbook.js";

const GF16 = new GaloisField(4);
const counting = (length) => Array.from({ length }, (_, i) => i + 1);

test("known generator polynomials and codewords", () => {
  const code = new ReedSolomon(GF16, 15, 3);
  expect(code.generatorPolynomial).toEqual([8, 13, 12, 4, 9, 13, 4, 1, 8, 5, 9, 5, 1]);
  expect([...code.encode([1, 2, 3])]).toEqual([14, 14, 12, 0, 13, 15, 1, 0, 15, 3, 12, 2, 1, 2, 3]);
  expect([...new ReedSolomon(GF16, 15, 13).encode(counting(13))]).toEqual([1, 5, ...counting(13)]);
  expect(new ReedSolomon(GF16, 15, 9, 2).generatorPolynomial).toEqual([15, 9, 7, 11, 2, 14, 1]);
});

test.each([
  [10, 560, 514, 1],
  [8, 255, 223, 112],
  [16, 3000, 2900, 0],
])("codewords over GF(2^%i) of RS(%i,%i) vanish at the roots from α^%i", (m, n, k, firstRoot) => {
  const field = new GaloisField(m);
  const word = new ReedSolomon(field, n, k, firstRoot).encode(counting(k).map((i) => (i * 7919) % field.size));
  expect(counting(n - k).map((i) => evaluate(field, word, field.alpha(firstRoot + i - 1)))).toEqual(
    Array(n - k).fill(0),
  );
});

test.each([
  [7, 5, 735, 294],
  [5, 3, 210, 280],
])("of all double errors in RS(%i,%i), %i miscorrect and %i fail", (n, k, miscorrected, failed) => {
  const code = new ReedSolomon(new GaloisField(3), n, k);
  const outcomes = [];
  for (let i = 0; i < n; i++) {
    for (let j = 0; j < i; j++) {
      for (const a of counting(7))
        for (const b of counting(7)) outcomes.push(code.decode(Array(n).fill(0).with(i, a).with(j, b)));
    }
  }
  expect(outcomes.filter((outcome) => outcome.failed).length).toBe(failed);
  expect(outcomes.filter((outcome) => !outcome.failed && outcome.message.some(Boolean)).length).toBe(
    miscorrected,
  );
});

test("RS(15,9) recovers 6 erasures and fails on 7, giving the received message positions", () => {
  const code = new ReedSolomon(GF16, 15, 9);
  const erase = (count) => code.encode(counting(9)).fill(0, 15 - count);
  const last = (count) => counting(count).map((i) => 15 - i);
  expect(code.decode(erase(6), last(6))).toEqual({ message: Uint16Array.from(counting(9)), failed: false });
  expect(code.decode(erase(7), last(7))).toEqual({ message: erase(7).slice(6), failed: true });
});

test("impossible sizes and words are refused", () => {
  expect(() => new ReedSolomon(GF16, 16, 3)).toThrow("at most 15 symbols");
  expect(() => new ReedSolomon(GF16, 7, 8)).toThrow("k = 8 exceeds n = 7");
  expect(() => new ReedSolomon(GF16, 15, 2).encode([1, 16])).toThrow("2 symbols from 0 to 15");
});
