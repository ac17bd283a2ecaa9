// Protocols that no shipped graph has, built without a plugin.
import { join } from "node:path";
import { expect, test } from "vitest";
import { amplifiedBelow, integral, ratioOf } from "../support/closed-forms.js";
import { pointOf, ROOT } from "../support/running.js";
import { expectStatistic } from "../support/statistics.js";

const run = (name, set) =>
  pointOf(join(ROOT, "test/samples", name), { set }, { errors: Infinity, maxFrames: 100_000, strict: true });

test.each([1, 4])("partial selection among %i relays that amplify", async (relays) => {
  const largest = (a) => (relays * (1 - Math.exp(-a / 10)) ** (relays - 1) * Math.exp(-a / 10)) / 10;
  const point = await run("partial-selection.json", { relays });
  expectStatistic(point, "outage", amplifiedBelow(3, 10, largest));
  expect(point.ledger.channelUsesPerBit).toBe(1);
});

test.each([0.2, 0.7])("a two-way relay that harvests %f of what it hears", async (split) => {
  // With gains a and b, the downlink needs 0.7·split·(a + b)·b·g ≥ 3.
  const g = ratioOf(15);
  const leastB = (a) => (Math.sqrt(a * a + 12 / (0.7 * split * g)) - a) / 2;
  const arrives = integral((a) => Math.exp(-a - leastB(a)), 3 / ((1 - split) * g), 30, 6000);
  const point = await run("harvesting-relay.json", { split });
  expectStatistic(point, "outage", 1 - arrives);
  expect(point.ledger.channelUsesPerBit).toBe(3 / 4);
});
