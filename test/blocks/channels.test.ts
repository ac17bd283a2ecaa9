import { describe, expect, test } from "vitest";
import { buildGraph, loadGraph } from "../../index.js";
import { dataOf, pointOf } from "../support/running.js";
import { expectBer, expectMean, expectUncorrelated } from "../support/statistics.js";

const link = (set) => loadGraph("uncoded-link", { set: { bits: 40, ...set } });
const gains = async (set, count = 4000) =>
  (await dataOf(await link(set), "channel", count)).map(({ h }) => h[0][0]);

describe("closed forms", () => {
  test.each([
    [{ order: 2, fading: "awgn", snr: 0 }, 0.07865],
    [{ order: 2, fading: "awgn", snr: 4 }, 0.012501],
    [{ order: 16, fading: "awgn", snr: 10 }, 1.7542e-3],
    [{ order: 2, fading: "fast", snr: 10 }, 0.023269],
    [{ order: 2, fading: "slow", snr: 10, bits: 16 }, 0.023269],
    // ((1 − μ)/2)²·(2 + μ), with μ = √(10/11)
    [{ order: 4, fading: "fast", snr: 10, nr: 2 }, 1.5991e-3],
  ])("%o has BER %f", async (set, ber) => {
    expectBer(await pointOf("uncoded-link", { set }, { errors: 10_000 }), ber);
  });
});

describe("SNR", () => {
  const n0 = async (set) =>
    (await dataOf(await loadGraph("rs-link", { set: { snr: 10, ...set } }), "channel", 1))[0].n0;

  test("per bit counts the code's rate and the label's bits; per symbol does not", async () => {
    expect(await n0({})).toBeCloseTo(0.034091, 6);
    expect(await n0({ "channel.per": "symbol" })).toBeCloseTo(0.1, 12);
    expect(await n0({ "channel.informationBits": 30 })).toBeCloseTo(0.05, 12);
    expect(await n0({ snr: "inf" })).toBe(0);
  });

  test("cannot be given both ways", async () => {
    await expect(n0({ "channel.ebn0": 10 })).rejects.toThrow('unknown parameter "ebn0"');
    await expect(n0({ "channel.per": "symbol", "channel.informationBits": 44 })).rejects.toThrow(
      "does not use informationBits",
    );
  });
});

describe("fading", () => {
  test.each([
    [{ fading: "slow" }, [0]],
    [{ fading: "fast" }, [0, 1, 2, 3, 4, 5, 6, 7, 8, 9]],
    [{ fading: "block", "channel.coherence": 3 }, [0, 3, 6, 9]],
  ])("%o draws unit-power gains at uses %o", async (set, draws) => {
    const frames = await gains(set);
    expect([...frames[0].re.keys()].filter((use) => frames[0].re[use] !== frames[0].re[use - 1])).toEqual(
      draws,
    );
    expectMean(
      frames.map(({ re, im }) => re[9] ** 2 + im[9] ** 2),
      1,
    );
  });

  test("awgn is all ones", async () => {
    for (const { re, im } of await gains({ fading: "awgn" }, 600))
      expect(re.every((x) => x === 1) && im.every((x) => x === 0)).toBe(true);
  });

  test("Rician gains have mean √(K/(K+1)) and unit power", async () => {
    const frames = await gains({ "channel.riceFactor": 3 });
    expectMean(
      frames.map(({ re }) => re[0]),
      Math.sqrt(3 / 4),
    );
    expectMean(
      frames.map(({ re, im }) => re[0] ** 2 + im[0] ** 2),
      1,
    );
  });
});

test("three channels on one signal, and one sub-graph used twice, are uncorrelated", async () => {
  const channel = { type: "fading-channel", fading: "fast", snr: -30 };
  const graph = await buildGraph({
    extends: "uncoded-link",
    variables: { bits: 4, snr: -30 },
    blocks: { a: channel, b: channel, c: channel, hop1: { type: "hop" }, hop2: { type: "hop" } },
    wires: ["map -> a", "map -> b", "map -> c", "source -> hop1", "source -> hop2"],
  });
  const links = await Promise.all(
    ["a", "b", "c", "hop1.channel", "hop2.channel"].map((port) => dataOf(graph, port, 5000)),
  );
  const series = links.flatMap((frames) => [
    frames.map(({ h }) => h[0][0].re[0]),
    frames.map(({ y }) => y[0].re[0]),
  ]);
  for (const [i, first] of series.entries())
    for (const second of series.slice(0, i)) expectUncorrelated(first, second);
});

test("variants see the same bits and fades", async () => {
  const [a, b] = await Promise.all([link({ snr: 0 }), link({ snr: 20, "modem.type": "psk" })]);
  expect(await dataOf(a, "source", 5)).toEqual(await dataOf(b, "source", 5));
  expect((await dataOf(a, "channel", 5)).map(({ h }) => h)).toEqual(
    (await dataOf(b, "channel", 5)).map(({ h }) => h),
  );
});
