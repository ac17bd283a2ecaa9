// Graphs on which the importance sampler alone reads far too low, with a narrow interval.
import { expect, test } from "vitest";
import { why } from "../../index.js";
import { bpskOnBranches, gammaBelow, integral, ratioOf } from "../support/closed-forms.js";
import { input } from "../support/faults.js";
import { expectTrusted } from "../support/rare.js";
import { pointOf, resultsOf } from "../support/running.js";

const RARE = { rare: true, strict: true };

async function annealed(name, set) {
  const [point] = (await resultsOf(await input(`rare/${name}.json`, { set }), RARE)).points;
  expect(point.rare).toMatchObject({ method: "annealing", isConfirmed: true });
  return point;
}

test("the best of four links, and then a hop with four antennas", async () => {
  const exact = gammaBelow(1, 0.01) ** 4 + gammaBelow(4, 0.01);
  expect(exact).toBeCloseTo(1.02e-8, 10);
  expectTrusted(await annealed("best-of-4-then-backhaul"), exact, { counter: "outage" });
});

test("zero forcing of two streams at two antennas", async () => {
  expectTrusted(await annealed("zero-forcing"), bpskOnBranches(1, ratioOf(55) / 2));
});

test("zero forcing in the shipped graph", async () => {
  const selection = { variants: ["zf"], set: { snr: 35 } };
  expectTrusted(
    await pointOf("spatial-multiplexing", selection, { ...RARE, errors: 25, workers: 2 }),
    4.94e-12,
  );
});

test("a channel that is estimated from one pilot symbol", async () => {
  // That is differential detection, whose BER is e^−SNR/2.
  expectTrusted(await annealed("one-pilot"), Math.exp(-ratioOf(13)) / 2);
});

test("the mean of a BER", async () => {
  const exact = integral((x) => (x * Math.exp(-x - x * 1e4)) / 2, 0, 3e-3);
  expect(exact).toBeCloseTo(5e-9, 11);
  expectTrusted(await annealed("mean-of-ber", { snr: 40 }), exact, { counter: "ber" });
});

test("a noiseless link keeps its fade, and so saves few of the frames that an interferer spoils", async () => {
  const { method, causes } = await why(await input("rare/interference.json"), { rare: true, errors: 2000 });
  // A frame is lost if |h|² < 1e-4·|g|² + 1e-6. The second term is 1/101 of the mean.
  expect([method, causes[0].block]).toEqual(["importance-sampling", "link"]);
  expect(Math.abs(causes[0].share - 1 / 101)).toBeLessThan((4 / 101) * Math.sqrt(2 / causes[0].saved));
});
