import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { ALGEBRAIC_CODES } from "../support/codes.js";
import { allWords, hammingDistance, multiply } from "../support/textbook.js";

describe.each(ALGEBRAIC_CODES.map((code) => [`${code}`, code]))("%s", (_, code) => {
  const { n, k, t, distance } = code;
  const size = 2 ** code.m;
  const wordOf = (length, min = 0) =>
    fc.array(fc.integer({ min, max: size - 1 }), { minLength: length, maxLength: length });
  const positions = (count) =>
    fc.shuffledSubarray([...Array(n).keys()], { minLength: count, maxLength: count });
  const holds = (...parts) => fc.assert(fc.property(...parts), { seed: n * k, numRuns: n > 200 ? 12 : 150 });
  const corrupt = (word, places, values) => {
    const result = [...word];
    for (const [i, place] of places.entries()) result[place] ^= values[i];
    return result;
  };

  test("is linear", () => {
    holds(wordOf(k), wordOf(k), fc.nat(size - 1), (a, b, factor) => {
      const combine = (x, y) => [...x].map((symbol, i) => multiply(code.field, symbol, factor) ^ y[i]);
      expect([...code.encode(combine(a, b))]).toEqual(combine(code.encode(a), code.encode(b)));
    });
  });

  test("corrects any t errors, or fewer", () => {
    holds(wordOf(k), positions(t), wordOf(t, 1), fc.nat(t), (message, places, values, fewer) => {
      for (const chosen of [places, places.slice(fewer)]) {
        expect(code.decode(corrupt(code.encode(message), chosen, values))).toEqual({
          message: Uint16Array.from(message),
          failed: false,
        });
      }
    });
  });

  test("corrects e errors and s erasures when 2e + s = d − 1", () => {
    holds(wordOf(k), positions(distance - 1), wordOf(n), fc.nat(t), (message, places, values, errors) => {
      const received = corrupt(code.encode(message), places.slice(errors), values);
      expect(code.decode(received, places.slice(2 * errors))).toEqual({
        message: Uint16Array.from(message),
        failed: false,
      });
    });
  });

  test("reports success only for a codeword within its radius", () => {
    holds(
      wordOf(k),
      positions(Math.min(n, t + 2)),
      wordOf(n),
      fc.nat(distance - 1).chain(positions),
      (message, places, values, erased) => {
        for (const erasures of [[], erased]) {
          const received = corrupt(code.encode(message), places, values);
          const decoded = code.decode(received, erasures);
          const errors = code
            .encode(decoded.message)
            .filter((symbol, i) => symbol !== received[i] && !erasures.includes(i));
          expect(decoded.failed || 2 * errors.length + erasures.length < distance).toBe(true);
        }
      },
    );
  });

  if (size ** k <= 4096)
    test("decodes any word as a search of the codebook does", () => {
      const codebook = [...allWords(size, k)].map((message) => ({ message, word: code.encode(message) }));
      holds(wordOf(n), (received) => {
        const near = codebook.find(({ word }) => hammingDistance(word, received) <= t);
        const { message, failed } = code.decode(received);
        expect(failed ? undefined : [...message]).toEqual(near?.message);
      });
    });
});
