import { expect, test } from "vitest";
import { buildGraph, psk, qam } from "../../index.js";
import { exactLlr } from "../support/closed-forms.js";
import { folderWith, framesOf, pointOf } from "../support/running.js";
import { expectAllClose, expectStatistic } from "../support/statistics.js";
import { allWords, distanceOf, posteriorsOf } from "../support/textbook.js";

const labelOf = (bits) => bits.reduce((label, bit, i) => label + (bit << i), 0);
const less = (values, others) => values.map((value, i) => value - others[i]);
const channel = { type: "fading-channel", fading: "fast", antennas: 2, snr: 3 };
const priors = { type: "gaussian-llrs", information: 0.3 };

/** The posteriors of the bits of one block, given what each value of them sends. */
function blockLlrs(reception, prior, slotsOf, bitsIn = (bits) => bits) {
  const cases = [...allWords(2, prior.length)];
  const logs = cases.map(
    (bits) =>
      -distanceOf(reception, 0, slotsOf(bits)) / reception.n0 -
      bits.reduce((total, bit, i) => total + bit * prior[i], 0),
  );
  return bitsIn(cases[0]).map((_, bit) => exactLlr(logs, (i) => bitsIn(cases[i])[bit]));
}

test.each([
  { type: "qam", order: 2 },
  { type: "qam", order: 16 },
  { type: "psk", order: 8 },
  { type: "spatial-multiplexing", antennas: 2, order: 4 },
  { type: "gsm", antennas: 4, active: 2, order: 4 },
  { type: "labeling-diversity", antennas: 2, order: 16 },
])("a detector of %j gives exact posteriors and extrinsic LLRs from priors", async (resource) => {
  const graph = await buildGraph({
    resources: { modem: resource },
    blocks: {
      source: { type: "bit-source", bits: resource.type === "labeling-diversity" ? 8 : "= modem.bitsPerLabel" },
      map: { type: "mapper", modem: "@modem" },
      channel,
      priors,
      detect: { type: "ml-detector", modem: "@modem" },
    },
    wires: ["source -> map -> channel -> detect", "source -> priors -> detect.prior"],
  });
  const modem = graph.value("modem");
  const m = modem.bitsPerLabel;
  const slotsOf = (bits) =>
    modem.transmit(
      Array.from({ length: modem.labelsPerBlock }, (_, i) => labelOf(bits.slice(i * m, i * m + m))),
    );
  for (const [heard, prior, llrs, extrinsic] of await framesOf(
    graph,
    ["channel", "priors", "detect.llrs", "detect.extrinsic"],
    20,
  )) {
    const exact = blockLlrs(heard, prior, slotsOf);
    expectAllClose(llrs, exact);
    expectAllClose(extrinsic, less(exact, prior));
  }
});

test("the multiuser detector gives each sender's posteriors, and those of the XOR", async () => {
  const graph = await buildGraph({
    resources: { modem: { type: "psk", order: 4 } },
    blocks: {
      source: { type: "bit-source", bits: 2, copies: 3 },
      map: { type: "mapper", modem: "@modem", copies: 3 },
      priors: { ...priors, copies: 3 },
      air: { type: "superpose" },
      channel,
      detect: { type: "multiuser-detector", modem: "@modem" },
    },
    wires: ["source -> map -> air -> channel -> detect", "source -> priors -> detect.prior"],
  });
  const slotsOf = (bits) => [[0, 2, 4].map((i) => psk(4).transmit([labelOf(bits.slice(i, i + 2))])[0][0])];
  const ports = [
    "channel",
    "detect.llrs2",
    "detect.extrinsic3",
    "detect.xor",
    "priors[1]",
    "priors[2]",
    "priors[3]",
  ];
  for (const [heard, second, third, xor, ...each] of await framesOf(graph, ports, 20)) {
    const prior = each.flatMap((llrs) => [...llrs]);
    const exact = blockLlrs(heard, prior, slotsOf);
    expectAllClose(second, exact.slice(2, 4));
    expectAllClose(third, less(exact, prior).slice(4));
    expectAllClose(
      xor,
      blockLlrs(heard, prior, slotsOf, (bits) => [0, 1].map((i) => bits[i] ^ bits[i + 2] ^ bits[i + 4])),
    );
  }
});

test("MMSE's LLRs are those of the filtered stream in Gaussian noise", async () => {
  const graph = await buildGraph({
    extends: "spatial-multiplexing",
    variables: { nr: 1, bits: 2, snr: 5 },
    blocks: { detect: { type: "linear-detector", method: "mmse" } },
  });
  for (const [
    {
      y: [y],
      h: [h],
      n0,
    },
    llrs,
  ] of await framesOf(graph, ["channel", "detect.llrs"], 20)) {
    const [zero] = qam(2).transmit([0])[0];
    const llrOf = (own, other) =>
      (4 * zero.re * (own.re[0] * y.re[0] + own.im[0] * y.im[0])) / (n0 + other.re[0] ** 2 + other.im[0] ** 2);
    expectAllClose(llrs, [llrOf(h[0], h[1]), llrOf(h[1], h[0])]);
  }
});

test("on a code without cycles, one LDPC round gives exact posteriors", async () => {
  const folder = folderWith({ "check.alist": "4 1\n1 4\n1 1 1 1\n4\n1\n1\n1\n1\n1 2 3 4\n" });
  const graph = await buildGraph({
    resources: { code: { type: "ldpc", alist: `${folder}/check.alist` } },
    blocks: {
      source: { type: "bit-source", bits: 3 },
      encode: { type: "encoder", code: "@code" },
      heard: priors,
      priors,
      decode: { type: "decoder", code: "@code" },
    },
    wires: ["source -> encode -> heard -> decode", "source -> priors -> decode.prior"],
  });
  const ports = ["heard", "priors", "decode.llrs", "decode.extrinsic", "decode.messageLlrs"];
  for (const [llrs, prior, ofWord, extrinsic, ofMessage] of await framesOf(graph, ports, 30)) {
    const exact = posteriorsOf((message) => [...graph.value("code").encode(message)], llrs, prior);
    expectAllClose(ofWord, exact.word);
    expectAllClose(extrinsic, less(exact.word, llrs));
    expectAllClose(ofMessage, exact.message);
  }
});

test("LLRs are added, scaled, sliced and joined by XOR", async () => {
  const graph = await buildGraph({
    blocks: {
      source: { type: "bit-source", bits: 9 },
      heard: { ...priors, copies: 2 },
      sum: { type: "sum", weights: [2, -0.5] },
      xor: { type: "xor" },
      slice: { type: "slicer" },
    },
    wires: ["source -> heard -> sum -> slice", "heard -> xor"],
  });
  for (const [a, b, sum, xor, sliced] of await framesOf(
    graph,
    ["heard[1]", "heard[2]", "sum", "xor", "slice"],
    10,
  )) {
    expectAllClose(
      sum,
      a.map((llr, i) => 2 * llr - 0.5 * b[i]),
    );
    expectAllClose(
      xor,
      a.map((llr, i) => 2 * Math.atanh(Math.tanh(llr / 2) * Math.tanh(b[i] / 2))),
    );
    expect([...sliced]).toEqual([...sum].map((llr) => Number(llr < 0)));
  }
});

test.each([0.1, 0.5, 0.95])("LLRs made for an information of %f are measured at that", async (information) => {
  const graph = {
    blocks: {
      source: { type: "bit-source", bits: 100 },
      heard: { ...priors, information },
      meter: { type: "information-meter" },
      mean: { type: "mean-counter" },
    },
    wires: ["source -> heard -> meter -> mean", "source -> meter.sent"],
  };
  expectStatistic(await pointOf(graph, {}, { errors: Infinity, maxFrames: 3000 }), "mean", information);
});

test("the information in BPSK's LLRs at Es/N0 = −2.823 dB is the known half bit", async () => {
  const graph = {
    extends: "uncoded-link",
    blocks: { meter: { type: "information-meter" }, mean: { type: "mean-counter" } },
    wires: ["detect.llrs -> meter -> mean", "source -> meter.sent"],
  };
  const set = { order: 2, fading: "awgn", snr: -2.823 };
  expectStatistic(await pointOf(graph, { set }, { errors: Infinity, maxFrames: 500 }), "mean", 0.5);
});
