// Under the law that tries every way, weights must average 1, and weighted errors must match plain ones.
import { expect, test } from "vitest";
import { buildGraph } from "../../index.js";
import { addWeightedSums, diagnosisOf, weightedSumOf } from "../../math/statistics/weighted.js";
import { Pipeline } from "../../runtime/engine/pipeline.js";
import { expectMean, mean } from "../support/statistics.js";

const FRAMES = 40_000;

function framesUnder({ plan }, law) {
  const { port } = plan.counters[0];
  const [pipeline, weights, errors] = [new Pipeline(plan, { seed: law ? 1 : 2, watched: [port], law }), [], []];
  pipeline.port(port).subscribe(({ first, count, buffer }) => {
    for (let slot = 0; slot < count; slot++) {
      weights.push(pipeline.weightOf(first + slot));
      errors.push(weights.at(-1) * buffer.elements()[slot * buffer.layout.pitch]);
    }
  });
  pipeline.run(0, FRAMES);
  return { weights, errors };
}

const link = (variables, channel = {}, modem = {}) => ({
  extends: "uncoded-link",
  variables: { bits: 12, order: 4, snr: 7, ...variables },
  resources: { modem },
  blocks: { channel },
});
const gsm = { type: "gsm", antennas: 4, active: 2 };
const discrete = (type) => ({
  blocks: {
    source: { type: "bit-source", bits: 9 },
    channel: { type, probability: 0.02 },
    total: { type: "error-counter" },
  },
  wires: ["source -> channel -> total.received", "source -> total.sent"],
});

test.each([
  ["AWGN", link({ fading: "awgn", order: 16 })],
  ["fast fading", link({ nr: 2 })],
  ["slow fading", link({ fading: "slow", nr: 2 }, { meanGain: 0.5 })],
  ["block fading", link({ fading: "block" }, { coherence: 4 })],
  ["Rice", link({ fading: "slow" }, { riceFactor: 4, meanGain: 2 })],
  ["Nakagami", link({}, { nakagamiM: 2.5 })],
  ["Jakes", link({ fading: "jakes" }, { doppler: 0.05 })],
  ["OFDM", link({ fading: "ofdm", nr: 2 }, { taps: [2, 1] })],
  [
    "correlated antennas",
    link({ fading: "slow", nr: 2 }, { receiveCorrelation: 0.8, transmitCorrelation: 0.3 }, gsm),
  ],
  ["GSM in slow fading", link({ fading: "slow", nr: 3 }, { meanGain: 0.7 }, gsm)],
  ["GSM in block fading", link({ fading: "block", nr: 2 }, { coherence: 2 }, gsm)],
  ["GSM in fast fading", link({ nr: 2 }, {}, gsm)],
  ["labeling diversity", { extends: "ustld", variables: { bits: 24, snr: 5 } }],
  [
    "many streams in fast fading",
    link({ bits: 24, order: 16, nr: 3 }, { meanGain: 2 }, { type: "spatial-multiplexing", antennas: 3 }),
  ],
  [
    "many streams in slow fading",
    link({ order: 16, nr: 3, fading: "slow" }, {}, { type: "spatial-multiplexing", antennas: 3 }),
  ],
  ["Alamouti", { extends: "alamouti", variables: { bits: 4, snr: 6 } }],
  [
    "superposed senders on wired fades",
    { extends: "physical-network-coding", variables: { bits: 4, snr: 12 } },
  ],
  ["amplify-and-forward", { extends: "classic-relay", variables: { bits: 4, snr: 6 } }],
  [
    "silent relays in fast fading",
    { extends: "multiple-access-relay", variables: { bits: 3, snr: 4, fading: "fast" } },
  ],
  [
    "a meter on a Rice fade, which may then be strong",
    {
      ...link({ fading: "slow" }),
      blocks: { channel: { riceFactor: 2 }, meter: { type: "gain-meter" }, mean: { type: "mean-counter" } },
      wires: ["channel -> meter -> mean"],
    },
  ],
  [
    "senders that share the air",
    {
      extends: "alamouti",
      variables: { bits: 4, snr: 6 },
      blocks: { map: { copies: 2 }, encode: { copies: 2, antenna: "= copy" }, air: { type: "superpose" } },
      wires: ["encode -> air -> channel"],
    },
  ],
  ["a surface", { ...link({}), blocks: { channel: { type: "surface-channel", elements: 2, fading: "slow" } } }],
  ["flips", discrete("binary-symmetric-channel")],
  ["erasures", discrete("erasure-channel")],
])("%s", async (_, document) => {
  const graph = await buildGraph(document);
  const [weighted, plain] = [framesUnder(graph, {}), framesUnder(graph)];
  expect(weighted.weights.filter((weight) => weight < 0.1).length).toBeGreaterThan(FRAMES / 40);
  expectMean(weighted.weights, 1);
  expect(mean(plain.errors)).toBeGreaterThan(300 / FRAMES);
  expectMean(
    weighted.errors.map((errors, i) => errors - plain.errors[i]),
    0,
  );
});

test("weighted sums are exact, and so the same in any order", () => {
  const terms = Array.from({ length: 300 }, (_, i) => Math.exp(-((i * 37) % 61)) / 3);
  const pieces = [terms.slice(200), terms.slice(0, 7), terms.slice(7, 200).reverse()].map(weightedSumOf);
  expect(pieces.reduce(addWeightedSums)).toEqual(weightedSumOf(terms));
  expect(weightedSumOf([1, 2 ** -80]).sum).toEqual([1, 2 ** -80]);
});

test("few effective errors, or one heavy frame, cannot be trusted", () => {
  const diagnose = (count, ...more) => diagnosisOf(weightedSumOf([...Array(count).fill(1), ...more]));
  expect(diagnose(50)).toEqual({ effectiveErrors: 50, largestShare: 0.02, isTrusted: true });
  expect([diagnose(30).isTrusted, diagnose(1000, 130).isTrusted]).toEqual([false, false]);
});
