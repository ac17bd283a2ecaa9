import { expect, test } from "vitest";
import { Workspace } from "../../math/memory/workspace.js";
import { newStream, Random } from "../../math/random/random-stream.js";
import { burstInterval, clopperPearson } from "../../math/statistics/intervals.js";

test("Clopper-Pearson ends leave 2.5% in each binomial tail", () => {
  const atMost = (k, n, p) => {
    let [term, total] = [(1 - p) ** n, 0];
    for (let i = 0; i <= k; term *= ((n - i) / ++i) * (p / (1 - p))) total += term;
    return total;
  };
  const [lower, upper] = clopperPearson(7, 200);
  expect(1 - atMost(6, 200, lower)).toBeCloseTo(0.025, 9);
  expect(atMost(7, 200, upper)).toBeCloseTo(0.025, 9);
});

test("with 10^12 frames it gives the Poisson limits", () => {
  expect(clopperPearson(0, 1e12)[1] * 1e12).toBeCloseTo(-Math.log(0.025), 3);
  expect(clopperPearson(100, 1e12).map((end) => (end * 1e12).toFixed(2))).toEqual(["81.36", "121.63"]);
});

test.each([10, 100])(
  "the BER interval covers the truth when about %i frames hold bursts of errors",
  (bursts) => {
    const workspace = new Workspace();
    const random = new Random(workspace, newStream(workspace, bursts, "bursts"));
    const [frames, unitsPerFrame, trials] = [2000, 100, 600];
    const truth = ((bursts / frames) * 20.5) / unitsPerFrame;
    let covered = 0;
    for (let trial = 0; trial < trials; trial++) {
      let [wrong, errors, squaredErrors] = [0, 0, 0];
      for (let frame = 0; frame < frames; frame++) {
        const burst = random.uniform() < bursts / frames ? 1 + random.integer(40) : 0;
        wrong += burst > 0;
        errors += burst;
        squaredErrors += burst ** 2;
      }
      const [lower, upper] = burstInterval({ frames, unitsPerFrame, bursts: wrong, errors, squaredErrors });
      covered += lower <= truth && truth <= upper;
    }
    expect(covered / trials).toBeGreaterThan(0.95 - 4 * Math.sqrt((0.95 * 0.05) / trials));
    expect(covered).toBeLessThan(trials);
  },
);
