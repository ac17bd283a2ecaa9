import { readFileSync } from "node:fs";
import { join } from "node:path";
import { lastValueFrom } from "rxjs";
import { expect, test } from "vitest";
import { ablate, compare, loadGraph } from "../../index.js";
import { pairedGains } from "../support/gains.js";
import { folderWith, linkflow, linkflowJson, resultsOf } from "../support/running.js";

const ablated = async (graph, options) =>
  (await lastValueFrom(ablate(graph, { workers: 0, errors: 100, ...options }))).ablation;
const rowOf = ({ rows }, block, change) => rows.find((row) => row.block === block && row.change === change);
const width = ({ interval: [lower, upper] }) => upper - lower;
/** Twice a 95% interval's half-width is four standard errors. */
const expectGain = (row, value, itsWidth = 0) =>
  expect(Math.abs(row.gain - value)).toBeLessThan(Math.hypot(width(row), itsWidth));

test.each([
  ["dgc-gsm", { direct: "direct.snr=inf", relayed: "relayed.snr=inf" }, "-4:1:5"],
  [
    "nc-rscc-mimo",
    { "first.direct": "first.direct.snr=inf", "second.relayed": "second.relayed.snr=inf" },
    "1:1:7",
  ],
])("%s agrees with hand-made variants, on other frames", async (name, byHand, snr) => {
  const graph = await loadGraph(name);
  const ablation = await ablated(graph, { target: 1e-2 });
  const results = await resultsOf(graph, {
    versus: Object.values(byHand),
    sweep: { snr },
    seed: 2,
    errors: 200,
    floor: 1e-2,
  });
  const { curves } = compare(results, { target: 1e-2 })[0];
  for (const [i, block] of Object.keys(byHand).entries())
    expectGain(rowOf(ablation, block, "ideal"), curves[i + 1].gain.value, width(curves[i + 1].gain));
  const gains = ablation.rows.flatMap(({ gain }) => gain ?? []);
  expect(gains).toEqual(gains.toSorted((a, b) => b - a));
});

test("a code's worth, a known gain, and blocks that leave no errors", () => {
  const folder = folderWith();
  const answer = linkflowJson(
    "ablate rs-link --set order=2 --set fading=awgn --target 1e-3 --workers 0 --versus nr=2 --plot bars.svg --errors 100",
    folder,
  );
  expectGain(rowOf(answer, "nr=2", "variant"), 3.0103);
  // Uncoded BPSK has the BER 1e-3 at 6.79 dB.
  expectGain(
    rowOf(answer, "encode + decode", "removed"),
    answer.baseline.value - 6.7895,
    width(answer.baseline),
  );
  expect(rowOf(answer, "channel", "ideal")).toMatchObject({ gain: null, interval: null, reaches: "always" });
  expect(readFileSync(join(folder, "bars.svg"), "utf8")).toContain("removed: encode + decode");
  expect(linkflow("ablate harq", folder).stderr).toContain("throughput is a mean; give the value");
});

test("it reads an outage of 1e-9 with --rare", async () => {
  const graph = await loadGraph("classic-relay", { variants: ["df"], set: { bits: 2, snr: 49 } });
  const ablation = await ablated(graph, { target: 1e-9, counter: "outage", rare: true });
  // The relay's link alone fails with 3/g, and the two others together with (3/g)²/2.
  expectGain(rowOf(ablation, "toRelay", "ideal"), 10 * Math.log10(Math.sqrt(2e-9) / 1e-9));
});

test("it reads a throughput", async () => {
  const graph = await loadGraph("harq", { set: { bits: 2, rounds: 1 } });
  const ablation = await ablated(graph, { target: 1, variants: ["rate=3"] });
  // One round at rate R delivers R·e^(−(2^R − 1)/g).
  expectGain(rowOf(ablation, "rate=3", "variant"), 10 * Math.log10(3 / Math.log(2) / (7 / Math.log(3))));
});

test("shared frames narrow the interval of a small gain, which still covers it", async () => {
  const graph = await loadGraph("uncoded-link", { set: { order: 2, bits: 32, fading: "slow", nr: 2 } });
  const sweep = { versus: [`channel.meanGain=${10 ** 0.03}`], sweep: { snr: "4,6,8" } };
  const { covering, widthRatio } = await pairedGains(graph, { sweep, target: 1e-2 }, 0.3, 40);
  expect(covering).toBeGreaterThan(40 * 0.95 - 3 * Math.sqrt(40 * 0.95 * 0.05));
  expect(widthRatio).toBeLessThan(0.5);
});

test("--versus takes settings, lists and both together", () => {
  const { curves } = linkflowJson(
    "run dgc-gsm --set snr=0 --max-frames 9 --versus positions=1,4,5,6,naive+nr=2,joint.type=direct",
  );
  expect(curves.slice(1).map(({ variants, set: { snr, ...set } }) => [variants, set])).toEqual([
    [[], { positions: [1, 4, 5, 6] }],
    [["naive"], { nr: 2 }],
    [[], { "joint.type": "direct" }],
  ]);
});

test("a change of units gains nothing in total Eb/N0", async () => {
  const graph = await loadGraph("uncoded-link", { set: { bits: 40 } });
  const row = rowOf(await ablated(graph, { target: 1e-2, variants: ["per=symbol"] }), "per=symbol", "variant");
  expectGain(row, -6.0206);
  expectGain({ ...row, gain: row.totalGain }, 0);
});
