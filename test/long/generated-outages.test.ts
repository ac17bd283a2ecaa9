import { from, lastValueFrom, mergeMap, range, toArray } from "rxjs";
import { expect, test } from "vitest";
import { outcomeOf } from "../support/rare.js";

/** All 200 take half an hour on two cores, so CI runs the first of them. */
const GRAPHS = process.env.CI ? 30 : 200;
const AT_ONCE = 2;

test(`of ${GRAPHS} generated graphs under --rare, nine in ten are trusted, nine in ten cover, and none is trusted and wrong`, async () => {
  const run = (seed) => from(outcomeOf(seed, { workers: 1 }));
  const outcomes = await lastValueFrom(range(1, GRAPHS).pipe(mergeMap(run, AT_ONCE), toArray()));
  const [trusted, covering, annealed] = [
    ({ isTrusted }) => isTrusted,
    ({ covers }) => covers,
    ({ method }) => method === "annealing",
  ].map((holds) => outcomes.filter(holds).length);
  const ratios = outcomes.flatMap(({ isTrusted, ratio }) => (isTrusted ? ratio : []));
  console.log(
    `${trusted} trusted, ${covering} cover, ${annealed} annealed; trusted values are ${Math.min(...ratios).toFixed(2)} to ${Math.max(...ratios).toFixed(2)} of the exact ones`,
  );
  expect(outcomes.filter(({ isWrong }) => isWrong)).toEqual([]);
  expect(Math.min(trusted, covering)).toBeGreaterThanOrEqual(0.9 * GRAPHS);
}, 7_200_000);
