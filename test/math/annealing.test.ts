import { expect, test } from "vitest";
import {
  islandsAgree,
  islandsAgreeRoughly,
  risesWithMoves,
  samplerFramesNeeded,
  spreadOf,
} from "../../math/annealing/verdicts.js";
import { distributionOf, logConstant, logDensity } from "../../math/annealing/width.js";
import { islandDiagnosis, islandInterval } from "../../math/statistics/islands.js";
import { weightedSumOf } from "../../math/statistics/weighted.js";
import { gammaBelow, integral } from "../support/closed-forms.js";

test.each([
  [{ shape: 0.1, knee: -12 }, 1],
  [{ shape: 0.4, knee: -0.5 }, 20],
  [{ shape: 3, knee: 0 }, 4],
])("the density at %j with the true shape %i has the mass 1, and its distribution function", (width, shape) => {
  const density = (z) => Math.exp(logConstant(width, shape) + logDensity(width, shape, z, Math.exp(z)));
  expect(integral(density, -40, 7, 20_000)).toBeCloseTo(1, 5);
  for (const z of [-13, -1, 0.5])
    expect(distributionOf(width, shape)(z)).toBeCloseTo(integral(density, -40, z, 20_000), 5);
});

test("at the true shape, the knee changes nothing", () => {
  for (const z of [-2, 0.3])
    expect(distributionOf({ shape: 3, knee: -1 }, 3)(z)).toBeCloseTo(gammaBelow(3, 3 * Math.exp(z)), 10);
});

test("islands give Student's interval, and are not trusted while they are few or one stands out", () => {
  const terms = [9, 11, 9, 11, 9, 11, 9, 11];
  // s = √(8/7), and t = 2.3646 for 7 degrees of freedom.
  const margin = (2.3646 * Math.sqrt(1 / 7)) / 10;
  const [lower, upper] = islandInterval(weightedSumOf(terms), 8);
  expect([lower * (1 + margin), upper * (1 - margin)]).toEqual([expect.closeTo(80, 2), expect.closeTo(80, 2)]);
  const isTrusted = (some) => islandDiagnosis(weightedSumOf(some), some.length).isTrusted;
  expect([terms, terms.slice(1), [...terms, 40]].map(isTrusted)).toEqual([true, false, false]);
});

test("islands that differ widely, part and meet again, or rise with the moves are not settled", () => {
  const even = [1, 1.2, 0.9, 1.1, 0.8, 1, 1, 1];
  const lopsided = [...even.slice(1), 30];
  const islands = (...stages) => even.map((_, island) => stages.map((stage) => stage[island]));
  expect([islands(even, even), islands(even, lopsided), islands(lopsided, even)].map(islandsAgree)).toEqual([
    true,
    false,
    false,
  ]);
  const uneven = [...even.slice(1), 8];
  expect(
    [islands(even, uneven), islands(even, lopsided), islands(lopsided, even)].map(islandsAgreeRoughly),
  ).toEqual([true, false, false]);
  const scaled = (factor) => spreadOf(even.map((value) => factor * value));
  expect([1, 0.2].map((factor) => risesWithMoves(scaled(1), scaled(factor)))).toEqual([false, true]);
});

test("a sampler needs far more frames if it seldom draws a fifth of the failures, but not for a fiftieth", () => {
  const neededWith = (missed) =>
    samplerFramesNeeded(
      Array.from({ length: 100 }, (_, i) => ({ mass: 1e-11, errors: 1, weight: i < missed ? 1 : 1e-8 })),
    );
  // With the rate 1e-9 and the weight 1e-8, one frame in ten fails.
  expect([0, 2].map(neededWith)).toEqual([expect.closeTo(640), expect.closeTo(640)]);
  expect(neededWith(20)).toBeGreaterThan(1e10);
});
