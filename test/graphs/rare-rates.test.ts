import { expect, test } from "vitest";
import { loadGraph } from "../../index.js";
import { amplifiedBelow, bpskOnBranches, integral } from "../support/closed-forms.js";
import {
  coveringSeeds,
  EXACT_LINKS,
  exactOf,
  expectTrusted,
  expectWeighted,
  sampledPoint,
} from "../support/rare.js";
import { pointOf } from "../support/running.js";
import rows from "./rare-error-rates.json";

const RARE = { rare: true, errors: 400 };

test.each(rows)(
  "$graph $variants $set agrees with the independent model",
  async ({ graph, variants, set, ber, berStdError }) => {
    expectWeighted(await sampledPoint(graph, { variants, set }, RARE), ber, { itsStandardError: berStdError });
  },
);

test.each([
  ["uncoded-link", { order: 2, bits: 64, snr: 114 }, "ber"],
  ["uncoded-link", { order: 64, fading: "slow", nr: 3, bits: 60, snr: 50 }, "ber"],
  ["uncoded-link", { order: 8, "modem.type": "psk", fading: "awgn", bits: 60, snr: 17.5 }, "ber"],
  ["rs-link", { m: 6, n: 63, k: 51, order: 2, fading: "awgn", snr: 8.8, "code.type": "grs" }, "fer"],
  ["rs-link", { snr: 53, "code.type": "grs" }, "fer"],
])("%s %j agrees with theory near 1e-12", async (name, set, metric) => {
  const graph = await loadGraph(name, { set });
  const exact = exactOf(graph, metric);
  expect(exact).toBeLessThan(2e-11);
  expectWeighted(await sampledPoint(name, { set }, { ...RARE, metric }), exact, { metric });
});

test.each(EXACT_LINKS.slice(0, 3))(
  "in %s the intervals cover the exact value",
  async (_, name, set, metric) => {
    expect(await coveringSeeds(name, set, metric, 20)).toBeGreaterThanOrEqual(
      20 * 0.95 - 3 * Math.sqrt(20 * 0.95 * 0.05),
    );
  },
);

test.each([
  ["classic-relay", "af", { snr: 50 }, integral((x) => amplifiedBelow(3 - x, 1e5) / 1e5, 0, 3, 100)],
  ["classic-relay", "selection-df", { snr: 50 }, 9e-10],
  ["best-relay", "outdated", { snr: 30, correlation: 1 }, (1 - Math.exp(-6e-3)) ** 4],
  ["harq", "chase", { snr: 25 }, (3 / 10 ** 2.5) ** 4 / 24],
])("the outage of %s %s at %j is %f", async (name, variant, set, exact) => {
  const options = { ...RARE, counter: "outage" };
  expectTrusted(
    await pointOf(name, { variants: [variant], set: { ...set, bits: 2 } }, options),
    exact,
    options,
  );
});

test("a path that fails by either hop is counted whole, with every seed", async () => {
  const [set, exact] = [{ snr: 50, relays: 2, bits: 2 }, (1 - Math.exp(-6e-5)) ** 2];
  for (let seed = 1; seed <= 12; seed++) {
    const options = { rare: true, counter: "outage", seed };
    expectTrusted(await pointOf("best-relay", { set }, options), exact, options);
  }
});

test("means and the ledger are weighted too", async () => {
  const selection = { variants: ["incremental-af"], set: { snr: 30, bits: 2 } };
  const { counters, ledger, rare } = await pointOf("classic-relay", selection, { ...RARE, counter: "outage" });
  const [lower, upper] = counters.slots.interval;
  expect([rare.law !== undefined, Math.abs(counters.slots.mean - 1.001) < upper - lower]).toEqual([true, true]);
  expect(ledger.channelUsesPerBit).toBeCloseTo(counters.slots.mean / 2, 6);
});

test.each([
  ["alamouti", [], { nr: 2, snr: 25, bits: 8 }, bpskOnBranches(4, 10 ** 2.5 / 2)],
  ["uncoded-link", ["nakagami"], { order: 2, snr: 30, bits: 8, fading: "slow" }, bpskOnBranches(3, 1000 / 3)],
  ["ofdm-link", ["uncoded"], { snr: 80 }, 2.5e-9],
])("%s %j at %j has the BER %f", async (name, variants, set, exact) => {
  expectWeighted(await sampledPoint(name, { variants, set }, RARE), exact);
});

test.each([
  ["binary-symmetric-channel", [], 455 * (1 - (1 - 1e-5) ** 4) ** 3],
  ["erasure-channel", ["channel.erasures -> decode.erasures"], 3003e-25],
])("a code on the %s", async (type, wires, exact) => {
  const graph = {
    extends: "rs-link",
    sweep: { snr: null },
    resources: { code: { type: "grs" } },
    blocks: { channel: { type, probability: 1e-5 }, map: null, detect: null },
    wires: ["encode -> channel -> decode", ...wires],
  };
  expectTrusted(await pointOf(graph, {}, { ...RARE, metric: "fer" }), exact, { metric: "fer" });
});

test("an outage that a strong interferer causes is found beside that of a weak signal", async () => {
  const graph = {
    blocks: {
      link: { type: "fade", copies: 2 },
      gain: { type: "gain-meter", copies: 2 },
      lost: { type: "formula", inputs: ["own", "other"], value: "own < 1e-9 || other > 18" },
      outage: { type: "rate-counter" },
    },
    wires: ["link -> gain", "gain[1] -> lost.own -> outage", "gain[2] -> lost.other"],
  };
  expectTrusted(await pointOf(graph, {}, RARE), 1e-9 + Math.exp(-18), { counter: "outage" });
});
