// The classics that have no closed form.
import { describe, expect, test } from "vitest";
import { loadGraph, qam } from "../../index.js";
import { exactLlr, ratioOf } from "../support/closed-forms.js";
import { dataOf, pointOf } from "../support/running.js";
import { expectCount } from "../support/statistics.js";
import { allWords, convolve, distanceOf, hammingDistance, posteriorsOf } from "../support/textbook.js";

const totalOf = async (graph, variants, set, errors = 400) =>
  (await pointOf(graph, { variants, set }, { errors, maxFrames: 1e6 })).counters.total;
const portsOf = (graph, ports, count) => Promise.all(ports.map((port) => dataOf(graph, port, count)));
const bpsk = (bit) => qam(2).transmit([bit])[0][0];

/** The decades that the FER falls in 10 dB, and four standard errors of that. */
async function diversityOf(graph, variants, set, low, high, errors = 200) {
  const [a, b] = [
    await totalOf(graph, variants, { ...set, snr: low }, errors),
    await totalOf(graph, variants, { ...set, snr: high }, errors),
  ];
  const perDecade = 10 / (high - low);
  return {
    slope: perDecade * Math.log10(a.fer / b.fer),
    margin: 4 * perDecade * Math.LOG10E * Math.sqrt(1 / a.frameErrors + 1 / b.frameErrors),
  };
}

describe("coded-cooperation", () => {
  test.each([
    [[], 2],
    [["alone"], 1],
  ])("%j has diversity %i", async (variants, order) => {
    const { slope, margin } = await diversityOf("coded-cooperation", variants, { bits: 16 }, 4, 14);
    expect(Math.abs(slope - order)).toBeLessThan(margin);
  });

  test.each([0, 8])("with a dead link at %i dB, a user sends its whole word over one fade", async (snr) => {
    const graph = await loadGraph("coded-cooperation", { variants: ["alone"], set: { snr } });
    const [first, second, help] = await portsOf(
      graph,
      ["user[1].first.channel", "user[1].forItself.channel", "user[2].help"],
      50,
    );
    expect(second.map(({ h }) => h)).toEqual(first.map(({ h }) => h));
    expect(help.every((llrs) => llrs.every((llr) => llr === 0))).toBe(true);
    const set = { snr, k: 128, "code.generators": [15, 17, 13, 15], fading: "slow", per: "symbol" };
    const lone = await totalOf("binary-link", ["convolutional"], set, 500);
    const both = await totalOf("coded-cooperation", ["alone"], { snr }, 1000);
    const width = ({ berInterval: [lower, upper] }) => upper - lower;
    expect(Math.abs(lone.ber - both.ber)).toBeLessThan(Math.hypot(width(lone), width(both)));
  });
});

describe("distributed-turbo", () => {
  test.each([1, 3])(
    "with %i iterations decides as a turbo decoder made of brute force does",
    async (iterations) => {
      const k = 8;
      const graph = await loadGraph("distributed-turbo", { set: { k, iterations, snr: -5 } });
      const [sent, shuffled, direct, relayed, decoded] = await portsOf(
        graph,
        ["source", "shuffle", "direct.llrs", "relayed.llrs", "decode"],
        60,
      );
      const column = (frames, i) => String(frames.map((word) => word[i]));
      const order = [...Array(k).keys()].map((i) =>
        [...Array(k).keys()].find((j) => column(sent, j) === column(shuffled, i)),
      );
      const extrinsic = (generators, llrs, prior) =>
        posteriorsOf((message) => convolve(message, { generators, feedback: 13 }), llrs, prior).message.map(
          (llr, i) => llr - prior[i],
        );
      const back = (values) => order.map((_, j) => values[order.indexOf(j)]);
      const expected = direct.map((llrs, frame) => {
        let [first, second] = [[], Array(k).fill(0)];
        for (let round = 0; round < iterations; round++) {
          first = extrinsic([13, 15], llrs, second);
          second = back(
            extrinsic(
              [15],
              relayed[frame],
              order.map((j) => first[j]),
            ),
          );
        }
        return first.map((llr, i) => Number(llr + second[i] < 0));
      });
      expect(decoded.map((word) => [...word])).toEqual(expected);
      expect(expected.some((word, i) => hammingDistance(word, sent[i]) > 0)).toBe(true);
    },
  );

  test("has a turbo code's waterfall: at Eb/N0 = 1.3 dB, iterating removes nearly every error", async () => {
    const ber = async (iterations) =>
      (await pointOf("distributed-turbo", { set: { iterations, snr: -3.5 } }, { maxFrames: 200 })).counters
        .total.ber;
    expect(await ber(1)).toBeGreaterThan(1e-2);
    expect((await ber(8)) ?? 0).toBeLessThan(1e-4);
  });
});

test.each([6, 7])(
  "at %i dB bicm-id gains from iterations by set partitioning, and hardly with Gray",
  async (snr) => {
    const gain = async (variants) => {
      const ber = async (iterations) =>
        (await pointOf("bicm-id", { variants, set: { snr, iterations } }, { errors: Infinity, maxFrames: 120 }))
          .counters.total.ber;
      return (await ber(1)) / (await ber(6));
    };
    expect(await gain([])).toBeGreaterThan(10);
    expect(await gain(["gray"])).toBeLessThan(2);
  },
);

test.each([0, 10])(
  "physical-network-coding at %i dB decides the likelier XOR, over reciprocal fades",
  async (snr) => {
    const graph = await loadGraph("physical-network-coding", { set: { snr, bits: 8 } });
    const [heard, llrs, decided, down] = await portsOf(
      graph,
      ["uplink", "detect.xor", "decide", "downlink[2].channel"],
      60,
    );
    const pairs = [...allWords(2, 2)];
    for (const [frame, reception] of heard.entries()) {
      for (let use = 0; use < 8; use++) {
        const logs = pairs.map((pair) => -distanceOf(reception, use, [pair.map(bpsk)]) * ratioOf(snr));
        const llr = exactLlr(logs, (i) => pairs[i][0] ^ pairs[i][1]);
        expect(Math.abs(llrs[frame][use] - llr)).toBeLessThan(1e-3 * (1 + Math.abs(llr)));
        expect(decided[frame][use]).toBe(Number(llr < 0));
      }
      expect(down[frame].h[0][0]).toEqual(reception.h[0][1]);
    }
  },
);

test.each([2, 3, 5])("multiple-access-relay gives each of %i users its exact posteriors", async (users) => {
  const graph = await loadGraph("multiple-access-relay", { set: { users, snr: 3, srSnr: 12, bits: 4 } });
  const direct = Array.from({ length: users }, (_, i) => `direct[${i + 1}].channel`);
  const [llrs, silent, ...heard] = await portsOf(
    graph,
    ["evidence[2]", "doubts", "relayed.channel", ...direct],
    80,
  );
  const cases = [...allWords(2, users)];
  for (const frame of llrs.keys()) {
    for (let use = 0; use < 4; use++) {
      const logOf = (bit, link) => -distanceOf(heard[link][frame], use, [[bpsk(bit)]]) * ratioOf(3);
      const logs = cases.map((bits) =>
        [bits.reduce((a, b) => a ^ b), ...bits].map(logOf).reduce((a, b) => a + b),
      );
      const llr = exactLlr(logs, (i) => cases[i][1]);
      expect(Math.abs(llrs[frame][use] - llr)).toBeLessThan(1e-3 * (1 + Math.abs(llr)));
    }
  }
  expectCount(
    silent.filter(([flag]) => flag).length,
    80,
    1 - Math.exp((-users * Math.log(1 + ratioOf(3))) / ratioOf(12)),
  );
});

test("the slope of coded OFDM grows with the taps", async () => {
  let before = { slope: 0, margin: 0 };
  for (const taps of [1, 2, 8]) {
    const now = await diversityOf("ofdm-link", [], { taps }, taps > 2 ? 0 : 2, taps > 2 ? 4 : 10, 400);
    expect(now.slope - before.slope).toBeGreaterThan(Math.hypot(now.margin, before.margin));
    before = now;
  }
});

describe("a node has one slow fade in a frame", () => {
  test("so apcc with a dead relay has diversity 1", async () => {
    const set = { srSnr: -60, nr: 1, "code.list": 1 };
    const { slope, margin } = await diversityOf("apcc", ["short"], set, 18, 28);
    expect(Math.abs(slope - 1)).toBeLessThan(margin);
  });

  test.each([
    ["apcc", "direct", "again"],
    ["ris-pcc", "direct", "again"],
    ["ris-ldpccc", "direct", "again"],
    ["rsac", "user1.direct", "user1.again"],
    ["rsac", "user1.direct", "user2.relayed"],
  ])("in %s, %s and %s", async (name, ...hops) => {
    const graph = await loadGraph(name, { set: { srSnr: 0, fading: "slow" } });
    const gains = (
      await portsOf(
        graph,
        hops.map((hop) => `${hop}.channel`),
        3,
      )
    ).map((frames) => frames.map(({ h }) => h[0][0].re[0]));
    expect(gains[1]).toEqual(gains[0]);
    expect(new Set(gains[0]).size).toBe(3);
  });
});
