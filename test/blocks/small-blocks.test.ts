import { map, zip } from "rxjs";
import { describe, expect, test } from "vitest";
import * as lf from "../../index.js";
import { collect, dataOf, pointOf, wordFrame } from "../support/running.js";
import { expectBer, expectCount, expectMean } from "../support/statistics.js";
import { gaussianTail } from "../support/textbook.js";

const word = (...symbols) => wordFrame(lf.shape.symbols(4, symbols.length), symbols);
const only = async (stream) => (await collect(stream))[0];
const symbolsOf = async (stream) => [...(await only(stream)).data];

test("split, concatenate and xor", async () => {
  const pieces = word(1, 2, 3, 4, 5).pipe(lf.split({ lengths: [2, 3] }));
  expect((await only(pieces)).map(({ data }) => [...data])).toEqual([
    [1, 2],
    [3, 4, 5],
  ]);
  expect(
    await symbolsOf(
      pieces.pipe(
        map((list) => list.toReversed()),
        lf.concatenate(),
      ),
    ),
  ).toEqual([3, 4, 5, 1, 2]);
  expect(await symbolsOf(zip(word(1, 2), word(3, 3), word(8, 0)).pipe(lf.xor()))).toEqual([10, 1]);
});

test("interleavers permute and undo", async () => {
  const plain = word(0, 1, 2, 3, 4, 5, 6);
  expect(
    await symbolsOf(plain.pipe(lf.interleave({ interleaver: new lf.Interleaver({ columns: 3 }) }))),
  ).toEqual([0, 3, 6, 1, 4, 2, 5]);
  const interleaver = new lf.Interleaver({ seed: 2 });
  const shuffled = plain.pipe(lf.interleave({ interleaver }));
  expect(await symbolsOf(shuffled)).not.toEqual(await symbolsOf(plain));
  expect(await symbolsOf(shuffled.pipe(lf.deinterleave({ interleaver })))).toEqual(await symbolsOf(plain));
});

test("puncture then depuncture is erase", async () => {
  const [positions, plain] = [[4, 1], word(5, 6, 7, 8, 9)];
  expect(await symbolsOf(plain.pipe(lf.puncture({ positions })))).toEqual([6, 7, 9]);
  for (const stream of [
    plain.pipe(lf.puncture({ positions }), lf.depuncture.allOutputs({ positions })),
    plain.pipe(lf.erase.allOutputs({ positions })),
  ]) {
    const { out, erasures } = await only(stream);
    expect([[...out.data], [...erasures.data]]).toEqual([
      [0, 6, 7, 0, 9],
      [1, 0, 0, 1, 0],
    ]);
  }
});

test.each([
  [8, 0xf4],
  [16, 0x31c3],
  [24, 0xcde703],
  [32, 0x89a1897f],
])('the %i-bit CRC of "123456789" is the catalogued one, and a flipped bit fails it', async (bits, check) => {
  const data = [...Buffer.from("123456789")].flatMap((byte) =>
    [...byte.toString(2).padStart(8, "0")].map(Number),
  );
  const sent = await symbolsOf(wordFrame(lf.shape.bits(72), data).pipe(lf.crcAppend({ bits })));
  expect(Number.parseInt(sent.slice(72).join(""), 2)).toBe(check);
  const verdict = async (received) =>
    (await only(wordFrame(lf.shape.bits(72 + bits), received).pipe(lf.crcCheck.allOutputs({ bits })))).failed
      .data[0];
  expect([await verdict(sent), await verdict(sent.with(5, 1 - sent[5]))]).toEqual([0, 1]);
});

test("choose follows its flag", async () => {
  const constant = (value) =>
    lf.ticks({ count: 1 }).pipe(lf.constantSource({ values: [value, 0], m: 4, length: 3 }));
  const chosen = (raised) =>
    symbolsOf(
      zip(constant(1), constant(2), wordFrame(lf.shape.flag(), [raised])).pipe(
        map(([usual, alternative, flag]) => ({ in: usual, alternative, flag })),
        lf.choose(),
      ),
    );
  expect([await chosen(0), await chosen(1)]).toEqual([
    [1, 0, 1],
    [2, 0, 2],
  ]);
});

describe("RS(15,11) on discrete channels", () => {
  const beyond = (most, p) =>
    1 -
    [1, 15, 105, 455, 1365]
      .slice(0, most + 1)
      .reduce((total, ways, i) => total + ways * p ** i * (1 - p) ** (15 - i), 0);
  const graphWith = (channel, ...wires) => ({
    extends: "rs-link",
    sweep: { snr: null },
    blocks: { channel, map: null, detect: null },
    wires: ["encode -> channel -> decode", ...wires],
  });

  test.each([0, 0.02, 1])("the binary symmetric channel flips with probability %f", async (probability) => {
    const graph = graphWith(
      { type: "binary-symmetric-channel", probability },
      "encode -> total.sent",
      "channel -> total.received",
    );
    const { total } = (
      await pointOf(
        graph,
        { set: { "total.type": "symbol-error-counter" } },
        { errors: Infinity, maxFrames: 4000 },
      )
    ).counters;
    expectCount(total.bitErrors, total.bits, probability);
    expectCount(total.symbolErrors, total.symbols, 1 - (1 - probability) ** 4);
  });

  test("the decoder fails on the erasure channel when more than n − k symbols are lost", async () => {
    const graph = await lf.buildGraph(
      graphWith({ type: "erasure-channel", probability: 0.2 }, "channel.erasures -> decode.erasures"),
    );
    expectCount(
      (await dataOf(graph, "decode.failed", 5000)).filter(([failed]) => failed).length,
      5000,
      beyond(4, 0.2),
    );
  });
});

describe("BPSK against closed forms", () => {
  const channel = (snr, fading, antennas = 1) => ({ type: "fading-channel", snr, fading, antennas });
  const link = (blocks, ...wires) => ({
    extends: "uncoded-link",
    variables: { order: 2, bits: 100 },
    sweep: { snr: null },
    blocks,
    wires,
  });
  const measured = (graph) => pointOf(graph, {}, { errors: 10_000 });

  test("combined receptions add their SNRs", async () => {
    const blocks = { a: channel(0, "awgn"), b: channel(-5, "awgn", 2), both: { type: "combine" } };
    expectBer(
      await measured(link(blocks, "map -> a -> both.in1 -> detect", "map -> b -> both.in2")),
      gaussianTail(Math.sqrt(2 * (1 + 2 * 10 ** -0.5))),
    );
  });

  test("amplify-and-forward has the SNR γ1·γ2 / (γ1 + γ2 + 1), and N0 to match", async () => {
    const blocks = {
      a: channel(3, "awgn", 2),
      relay: { type: "amplify" },
      b: channel(2, "awgn", 3),
      both: { type: "cascade" },
    };
    const graph = link(blocks, "map -> a -> relay -> b -> both -> detect", "a -> both.first");
    const [first, second] = [2 * 10 ** 0.3, 3 * 10 ** 0.2];
    const snr = (first * second) / (first + second + 1);
    expectBer(await measured(graph), gaussianTail(Math.sqrt(2 * snr)));
    const [{ h, n0 }] = await dataOf(await lf.buildGraph(graph), "both", 1);
    expect(h[0][0].re[0] ** 2 / n0).toBeCloseTo(snr, 4);
  });

  test.each([
    [{ method: "gaussian", variance: 0.05 }, 0.05, 0.05],
    [{ method: "least-squares", pilots: 2 }, 0.5, 0.5],
    [{ method: "mmse", pilots: 2 }, 0.5, 1 / 3],
  ])("the estimator %o", async (settings, pilotNoise, meanSquareError) => {
    const graph = link(
      { a: channel(0, "fast"), estimate: { type: "channel-estimator", ...settings } },
      "map -> a -> estimate -> detect",
    );
    // y and Ĥ are jointly Gaussian with correlation ρ, so the BER is (1 − ρ)/2.
    expectBer(await measured(graph), (1 - 1 / Math.sqrt(2 * (1 + pilotNoise))) / 2);
    const built = await lf.buildGraph(graph, { set: { "a.fading": "slow" } });
    const [truth, estimates] = await Promise.all(
      ["a", "estimate"].map(async (port) => (await dataOf(built, port, 3000)).map(({ h }) => h[0][0])),
    );
    expectMean(
      truth.map(({ re, im }, i) => (re[0] - estimates[i].re[0]) ** 2 + (im[0] - estimates[i].im[0]) ** 2),
      meanSquareError,
    );
    expect(new Set(estimates[0].re).size).toBe(1);
  });
});
