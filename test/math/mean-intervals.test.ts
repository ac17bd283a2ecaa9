import { expect, test } from "vitest";
import { seededRandom } from "../../math/random/random-stream.js";
import { emptyRatio, ratioInterval } from "../../math/statistics/ratio.js";
import { addValues } from "../../math/statistics/sample.js";

function intervalsOf(draw, frames, runs) {
  const random = seededRandom(1, "intervals");
  return Array.from({ length: runs }, () => {
    const [sums, values] = [emptyRatio(), Float64Array.from({ length: frames }, () => draw(random))];
    addValues(sums.numerator, values, 0, 1, frames);
    addValues(sums.denominator, new Float64Array(frames).fill(1), 0, 1, frames);
    sums.products = sums.numerator.sum;
    return ratioInterval(sums, frames);
  });
}

const pareto = (index) => (random) => (1 - random.uniform()) ** (-1 / index);

test.each([
  ["normal", (random) => random.gaussian(), 0],
  ["log-normal", (random) => Math.exp(2 * random.gaussian()), Math.exp(2)],
  ["Pareto of index 2.5", pareto(2.5), 2.5 / 1.5],
  ["Pareto of index 1.5, which has no variance", pareto(1.5), 3],
  ["Pareto of index 1.2", pareto(1.2), 6],
  ["a rare large count", (random) => (random.uniform() < 0.003 ? 50 : 1), 1.147],
])("the interval covers the mean of %s", (_, draw, mean) => {
  const covered = intervalsOf(draw, 2000, 400).filter(([lower, upper]) => lower <= mean && mean <= upper);
  expect(covered.length).toBeGreaterThan(400 * 0.95 - 3 * Math.sqrt(400 * 0.95 * 0.05));
});

test("it is not much wider than the normal one for light tails, and is open where there is no mean", () => {
  const [[lower, upper]] = intervalsOf((random) => random.gaussian(), 10_000, 1);
  expect((upper - lower) / 2).toBeLessThan(1.1 * 0.0196);
  const open = intervalsOf((random) => -1 / Math.log(random.uniform()), 5000, 100).filter(
    ([, end]) => end === Infinity,
  );
  expect(open.length).toBeGreaterThan(90);
});
