import { expect, test } from "vitest";
import { GaloisField, GeneralizedReedSolomon, Goppa, loadGraph } from "../../index.js";
import { isIrreducible } from "../../math/field/polynomial.js";
import { allWords, evaluate } from "../support/textbook.js";

const [GF8, GF16] = [new GaloisField(3), new GaloisField(4)];

test("the known GRS codeword", () => {
  expect([...new GeneralizedReedSolomon(GF16, 12, 5).encode([1, 2, 3, 4, 5])]).toEqual([
    1, 0, 11, 13, 11, 13, 10, 5, 4, 13, 9, 13,
  ]);
});

test("GRS(8,4) on all of GF(8) corrects two errors, one of them at the point zero", () => {
  const code = new GeneralizedReedSolomon(GF8, 8, 4, [0, 1, 2, 3, 4, 5, 6, 7]);
  for (const [a, b, place] of allWords(7, 3)) {
    const word = code.encode([3, 0, 5, 1]);
    word[0] ^= a + 1;
    word[place + 1] ^= b + 1;
    expect([...code.decode(word).message]).toEqual([3, 0, 5, 1]);
  }
});

test("after a GRS failure, the message is the polynomial through the first k symbols", () => {
  const code = new GeneralizedReedSolomon(GF16, 12, 5);
  const received = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12];
  const { message, failed } = code.decode(received);
  expect(failed).toBe(true);
  expect(code.points.slice(0, 5).map((point) => evaluate(GF16, message, point))).toEqual(received.slice(0, 5));
});

test("Example 1 of Zhao, Yang, Waweru, Chen, Xu and Luo", () => {
  const code = new Goppa(
    GF8,
    GF8.elements([0, "a^2", 1, "a", "a^3", "a^4", "a^5", "a^6"], ""),
    GF8.elements(["a^6", 1, 1], ""),
  );
  expect([code.encode([1, 0]).join(""), code.encode([0, 1]).join("")]).toEqual(["11010110", "11111001"]);
});

test.each([
  ["code1", "code1", "Goppa(16,8,5)", { 5: 24, 6: 44, 7: 40, 8: 45 }],
  ["code1", "code2", "Goppa(16,4,7)", { 7: 4, 8: 5, 9: 4, 10: 1, 14: 1 }],
  ["code2", "code1", "Goppa(32,17,7)", { 7: 128, 8: 400, 9: 816 }],
  ["code2", "code2", "Goppa(32,12,9)", { 9: 40, 10: 86, 11: 130 }],
])("dgc-gsm %s: %s is %s, with the known lowest weights", async (variant, resource, name, lowest) => {
  const code = (await loadGraph("dgc-gsm", { variants: [variant] })).value(resource);
  const spectrum = {};
  for (const message of allWords(2, code.k)) {
    const weight = code.encode(message).reduce((total, bit) => total + bit);
    spectrum[weight] = (spectrum[weight] ?? 0) + 1;
  }
  expect(`${code}`).toBe(name);
  expect(Object.entries(spectrum).slice(1, 1 + Object.keys(lowest).length)).toEqual(Object.entries(lowest));
});

test("the irreducible quartics over GF(4) are as many as Gauss's formula gives", () => {
  const field = new GaloisField(2);
  expect([...allWords(4, 4)].filter((low) => isIrreducible(field, [...low, 1])).length).toBe(
    (4 ** 4 - 4 ** 2) / 4,
  );
});
