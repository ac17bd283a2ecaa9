import { describe, expect, test } from "vitest";
import { amplifiedBelow, bpskOnBranches, gammaBelow, integral, ratioOf } from "../support/closed-forms.js";
import { pointOf } from "../support/running.js";
import { expectBer, expectStatistic } from "../support/statistics.js";

const run = (graph, variants, set, maxFrames = 150_000) =>
  pointOf(graph, { variants, set }, { errors: Infinity, maxFrames });

describe.each([
  [15, 1],
  [6, 0.5],
  [18, 2],
])("classic-relay at %i dB and rate %f", (snr, rate) => {
  const [g, s, t] = [ratioOf(snr), 2 ** rate - 1, 2 ** (2 * rate) - 1];
  const amplified = (limit) =>
    integral((direct) => (Math.exp(-direct / g) / g) * amplifiedBelow(limit - direct, g), 0, limit, 100);

  test.each([
    ["direct", gammaBelow(1, s / g)],
    ["df", 1 - Math.exp(-t / g) * (1 - gammaBelow(2, t / g))],
    ["selection-df", gammaBelow(1, t / g) * gammaBelow(1, t / 2 / g) + Math.exp(-t / g) * gammaBelow(2, t / g)],
    ["af", amplified(t)],
    ["incremental-af", amplified(s)],
  ])("%s has the outage %f", async (variant, outage) => {
    const point = await run("classic-relay", [variant], { snr, rate, bits: 2 }, 400_000);
    expectStatistic(point, "outage", outage);
    if (variant !== "incremental-af") return;
    expectStatistic(point, "slots", 1 + gammaBelow(1, s / g));
    expect(point.ledger.channelUsesPerBit).toBeCloseTo(point.counters.slots.mean / 2, 6);
  });
});

describe("best-relay", () => {
  test.each([
    [1, 10, 1],
    [4, 10, 1],
    [8, 2, 0.5],
    [64, 2, 1],
  ])("with %i relays at %i dB and rate %f", async (relays, snr, rate) => {
    const point = await run("best-relay", [], { relays, snr, rate, bits: 2 }, 30_000);
    expectStatistic(point, "outage", gammaBelow(1, (2 * (4 ** rate - 1)) / ratioOf(snr)) ** relays);
  });

  test("a choice on independent fades is worth nothing, and one on aged fades something", async () => {
    const at = (correlation) => run("best-relay", ["outdated"], { correlation, snr: 10, bits: 2 }, 30_000);
    expectStatistic(await at(0), "outage", gammaBelow(1, 0.6));
    const [lower, upper] = (await at(0.9)).counters.outage.interval;
    expect([lower > gammaBelow(1, 0.6) ** 4, upper < gammaBelow(1, 0.6)]).toEqual([true, true]);
  });
});

test.each([
  [[], 1, 10],
  [[], 2, 3],
  [["distributed"], 1, 10],
  [["distributed"], 2, 0],
])("alamouti %j with %i antennas at %i dB", async (variants, nr, snr) => {
  expectBer(await run("alamouti", variants, { nr, snr, bits: 8 }), bpskOnBranches(2 * nr, ratioOf(snr) / 2));
});

describe("spatial-multiplexing", () => {
  test.each([
    [2, 4, 0],
    [3, 3, 10],
    [4, 5, 5],
  ])("zero forcing of %i streams on %i antennas at %i dB", async (nt, nr, snr) => {
    const point = await run("spatial-multiplexing", ["zf"], { nt, nr, snr, bits: 12 }, 60_000);
    expectBer(point, bpskOnBranches(nr - nt + 1, ratioOf(snr)));
  });

  test("each detector beats the one before it", async () => {
    let before = 1;
    for (const variant of ["zf", "mmse", "sic", "ml"]) {
      const point = await run("spatial-multiplexing", [variant], { nt: 3, nr: 3, snr: 3, bits: 24 }, 30_000);
      expect(point.counters.total.berInterval[1], variant).toBeLessThan(before);
      [before] = point.counters.total.berInterval;
    }
  });
});

describe("harq", () => {
  test.each([
    [1, 2, 5],
    [4, 2, 5],
    [2, 1, -3],
    [16, 4, 0],
  ])("with %i rounds at rate %i and %i dB", async (rounds, rate, snr) => {
    const point = await run("harq", ["chase"], { rounds, rate, snr, bits: 2 }, 40_000);
    const fails = (k) => gammaBelow(k, (2 ** rate - 1) / ratioOf(snr));
    const transmissions = Array.from({ length: rounds }, (_, k) => fails(k)).reduce((a, b) => a + b);
    expectStatistic(point, "transmissions", transmissions);
    expectStatistic(point, "throughput", (rate * (1 - fails(rounds))) / transmissions);
    expectStatistic(point, "outage", fails(rounds));
  });

  test("a relay that has decoded sends the second round", async () => {
    const [g, better, s] = [ratioOf(0), ratioOf(6), 3];
    const point = await run("harq", ["relayed"], { rounds: 2, snr: 0, bits: 2 }, 60_000);
    const helped = integral((first) => (Math.exp(-first / g) / g) * gammaBelow(1, (s - first) / better), 0, s);
    const knows = Math.exp(-s / better);
    expectStatistic(point, "outage", knows * helped + (1 - knows) * gammaBelow(2, s / g));
  });

  test("with a real code, the CRC tells which messages are lost, and more than an ideal code loses", async () => {
    const point = await run("harq", ["coded"], { rounds: 2, snr: 0 }, 4000);
    const { outage, errors } = point.counters;
    // A CRC may be hit alone, so a few lost messages have no wrong bit.
    expect(errors.frameErrors).toBeLessThanOrEqual(outage.events);
    expect(errors.frameErrors).toBeGreaterThan(0.95 * outage.events);
    expect(outage.interval[0]).toBeGreaterThan(gammaBelow(2, 2 ** (256 / 300) - 1));
  });
});

describe.each([
  [0.8, 1, 10],
  [0.6, 0.5, 0],
  [0.95, 2, 15],
])("noma with the share %f, rate %f and %i dB", (farShare, rate, snr) => {
  const [g, s] = [ratioOf(snr), 2 ** rate - 1];
  const f = s / (farShare - (1 - farShare) * s);

  test("each user has its outage", async () => {
    const point = await run("noma", [], { farShare, rate, snr, bits: 2 });
    expectStatistic(point, "farOutage", gammaBelow(1, f / g));
    expectStatistic(point, "nearOutage", gammaBelow(1, Math.max(f, s / (1 - farShare)) / (10 * g)));
  });

  test("the near user's help adds its SNR to the far one's SINR", async () => {
    const sinr = (x) => (farShare * x) / ((1 - farShare) * x + 1);
    const helped = integral((x) => (Math.exp(-x / g) / g) * gammaBelow(1, (s - sinr(x)) / g), 0, f);
    const helps = Math.exp(-f / (10 * g));
    const point = await run("noma", ["cooperative"], { farShare, rate, snr, bits: 2 });
    expectStatistic(point, "farOutage", helps * helped + (1 - helps) * gammaBelow(1, f / g));
  });
});

test.each([1, 3, 16])("uncoded OFDM with %i taps is flat Rayleigh fading", async (taps) => {
  expectBer(await run("ofdm-link", ["uncoded"], { taps, snr: 8 }, 20_000), bpskOnBranches(1, ratioOf(8)));
});

describe("uncoded-link", () => {
  const bpsk = (variant, set) => run("uncoded-link", [variant], { order: 2, bits: 40, ...set }, 40_000);

  test.each([
    [3, 10, "fast"],
    [2, 5, "slow"],
    [1, 15, "fast"],
  ])("in Nakagami-%i fading at %i dB, %s", async (nakagamiM, snr, fading) => {
    expectBer(
      await bpsk("nakagami", { nakagamiM, snr, fading }),
      bpskOnBranches(nakagamiM, ratioOf(snr) / nakagamiM),
    );
  });

  test.each([0.6, 1.7])("in Nakagami-%f fading, by Craig's integral", async (m) => {
    const ber = integral((angle) => (1 + 10 / m / Math.sin(angle) ** 2) ** -m / Math.PI, 0, Math.PI / 2);
    expectBer(await bpsk("nakagami", { nakagamiM: m, snr: 10 }), ber);
  });

  test.each([0.001, 0.2])("at a Doppler of %f", async (doppler) => {
    expectBer(await bpsk("jakes", { doppler, snr: 10 }), bpskOnBranches(1, 10));
  });

  test.each([0.3, 0.9])("on two antennas that correlate by %f", async (correlation) => {
    const [a, b] = [1 + correlation, 1 - correlation];
    const ber = (a * bpskOnBranches(1, 10 * a) - b * bpskOnBranches(1, 10 * b)) / (a - b);
    expectBer(await bpsk("correlated", { correlation, snr: 10 }), ber);
  });
});
