import { expect, test } from "vitest";
import { buildGraph, growLdpc, loadGraph } from "../../index.js";
import { input } from "../support/faults.js";
import { dataOf, resultsOf } from "../support/running.js";
import { expectMean } from "../support/statistics.js";

const HARD = "ldpc-on-hard-channels.json";

/** True if solving checks with one unknown, again and again, leaves no bit unknown. */
function peels({ checks }, erasures) {
  const unknown = new Set([...erasures.keys()].filter((i) => erasures[i]));
  for (let before = -1; unknown.size !== before; ) {
    before = unknown.size;
    for (const open of checks.map((bits) => bits.filter((bit) => unknown.has(bit))))
      if (open.length === 1) unknown.delete(open[0]);
  }
  return unknown.size === 0;
}

test.each([
  [[], []],
  [["min-sum"], []],
  [[], [{ wires: ["channel.llrs -> decode"], unwire: ["decode.erasures"] }]],
])("on erasures, LDPC decoding with %j %j is peeling", async (variants, patches) => {
  const graph = await input(HARD, { variants, patches, set: { p: 0.095 } });
  const [erasures, failed, errors] = await Promise.all(
    ["channel.erasures", "decode.failed", "total"].map((port) => dataOf(graph, port, 300)),
  );
  const stuck = erasures.map((erased) => !peels(graph.value("code").matrix, erased));
  expect(new Set(stuck).size).toBe(2);
  expect(failed.map(([flag]) => flag === 1)).toEqual(stuck);
  expect(errors.filter(([bits], i) => bits > 0 && !stuck[i])).toEqual([]);
});

test.each([[{}], [{ "code.type": "polar", "code.crcBits": 8 }]])(
  "a wholly erased word raises failed, with %j",
  async (set) => {
    const graph = await input(HARD, { set: { p: 1, n: 64, k: 32, ...set } });
    expect(await dataOf(graph, "decode.failed", 1)).toEqual([Uint16Array.of(1)]);
  },
);

test("flipped bits reach the decoder with their true LLRs, whichever port is wired", async () => {
  const graph = await input(HARD, { variants: ["flips"] });
  const [[word], [llrs]] = await Promise.all(["flip", "flip.llrs"].map((port) => dataOf(graph, port, 1)));
  expect(llrs).toEqual(Float32Array.from(word, (bit) => (bit ? -1 : 1) * Math.log(0.9995 / 0.0005)));
  const countsAt = async (p, wires) =>
    (await resultsOf(graph.with({ set: { p } }).patched({ wires }), { maxFrames: 200 })).points[0].counters
      .total;
  expect((await countsAt(0.0005, [])).frameErrors).toBe(0);
  const straight = await countsAt(0.004, []);
  expect([straight.frameErrors > 0, straight]).toEqual([true, await countsAt(0.004, ["flip.llrs -> decode"])]);
});

test("a high-rate LDPC code corrects any one bit of a word whose channel it does not know", () => {
  const code = growLdpc(1024, 960, [3], 1);
  const message = Uint16Array.from({ length: code.k }, (_, i) => i % 3 === 0);
  for (let position = 0; position < code.n; position += 37)
    expect(code.decode(code.encode(message).map((bit, i) => bit ^ (i === position)))).toEqual({
      message,
      failed: false,
    });
});

test.each([
  ["mmse", 3],
  ["mmse", 10],
  ["least-squares", 3],
])("LLRs after a %s estimate at %i dB are the log-odds that they claim", async (method, snr) => {
  const graph = await buildGraph({
    extends: "uncoded-link",
    variables: { order: 4, snr },
    blocks: { guess: { type: "channel-estimator", method, pilots: 1 } },
    wires: ["channel -> guess -> detect"],
  });
  const [bits, llrs] = await Promise.all(["source", "detect.llrs"].map((port) => dataOf(graph, port, 400)));
  // A decision whose true LLR is L is wrong with probability 1/(1 + e^|L|).
  const surplus = llrs.map((row, frame) =>
    row.reduce(
      (total, llr, i) => total + Number(llr < 0 !== (bits[frame][i] === 1)) - 1 / (1 + Math.exp(Math.abs(llr))),
      0,
    ),
  );
  expectMean(surplus, 0);
});

test("S2's link is the stronger one in both processes, unless the gain is the helper's", async () => {
  const gains = async (variants) =>
    (await loadGraph("nc-rscc-mimo", { variants, set: { snr: 0 } })).plan.channels
      .map(({ id, reception }) => [id, Math.round(-10 * Math.log10(reception.n0)) + 0])
      .sort();
  const links = ["first.direct", "first.relayed", "second.direct", "second.relayed"].map(
    (link) => `${link}.channel`,
  );
  expect(await gains([])).toEqual([0, 2, 2, 0].map((gain, i) => [links[i], gain]));
  expect(await gains(["helper-gain"])).toEqual([0, 2, 0, 2].map((gain, i) => [links[i], gain]));
});

test("ustld has as many mappers as antennas", async () => {
  for (const [variant, size] of [
    ["2x3", 2],
    ["3x3", 3],
  ])
    expect((await loadGraph("ustld", { variants: [variant] })).value("modem")).toMatchObject({
      antennas: size,
      slots: size,
    });
});
