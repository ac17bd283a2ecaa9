import { join } from "node:path";
import { expect, test } from "vitest";
import { defineBlock, port, shape } from "../../index.js";
import { bpskOnBranches, integral } from "../support/closed-forms.js";
import { outageGraph } from "../support/outage-graphs.js";
import { expectTrusted, outcomeOf } from "../support/rare.js";
import { folderWith, linkflowJson, pointOf, ROOT } from "../support/running.js";
import { expectCount } from "../support/statistics.js";

const OUTAGE = { rare: true, counter: "outage" };
const outageOf = (source, lost) => ({
  blocks: { source, lost: { type: "formula", value: lost }, outage: { type: "rate-counter" } },
  wires: ["source -> lost -> outage"],
});
const numberSource = (type, draw) =>
  defineBlock({
    type,
    summary: "",
    inputs: {},
    outputs: { out: port.number() },
    shapes: () => ({ out: shape.number() }),
    create:
      (_, { random }) =>
      (frame) => {
        frame.out[0] = draw(random, frame);
      },
  });

test("the generator's exact values are those of plain runs, where those can tell", async () => {
  const kinds = new Set();
  for (let seed = 1; seed <= 12; seed++) {
    const generated = outageGraph(seed, 0.02);
    const options = { counter: "outage", errors: Infinity, maxFrames: 1e5 };
    expectCount((await pointOf(generated.graph, {}, options)).counters.outage.events, 1e5, generated.exact);
    for (const kind of generated.kinds) kinds.add(kind);
  }
  expect(kinds.size).toBe(6);
});

// test:long runs seeds 1 to 200. These are quick ones.
test.each([2, 3, 5, 6, 7, 21, 24, 31])("generated graph %i is trusted and right", async (seed) => {
  expect(await outcomeOf(seed)).toMatchObject({ isTrusted: true, isWrong: false });
});

test("a plugin's own Gaussian and uniform numbers are annealed", async () => {
  const blocks = [numberSource("shadow", (random) => random.gaussian())];
  const tail = integral((x) => Math.exp(-(x ** 2) / 2) / Math.sqrt(2 * Math.PI), 6, 9);
  expectTrusted(await pointOf(outageOf({ type: "shadow" }, "in < -6"), { blocks }, OUTAGE), tail, OUTAGE);

  const bursts = {
    extends: "uncoded-link",
    variables: { bits: 8, order: 2, fading: "awgn" },
    blocks: { mine: { type: "burst", probability: 1e-9 } },
    wires: ["detect -> mine -> total.received"],
  };
  const line = `run g.json --set snr=16 --rare --plugin ${join(ROOT, "test/samples/burst-plugin.ts")}`;
  expectTrusted(linkflowJson(line, folderWith({ "g.json": bursts })).points[0], 1e-9 / 2);
});

test("a block that reads its frame's index sees all indices", async () => {
  const blocks = [
    numberSource("every-fourth", (random, { index }) => (index % 4 === 1 ? random.uniform() : 1)),
  ];
  const point = await pointOf(
    outageOf({ type: "every-fourth" }, "in < 1e-7"),
    { blocks },
    { ...OUTAGE, errors: 25 },
  );
  expectTrusted(point, 1e-7 / 4, OUTAGE);
});

test("a block with too many numbers of its own is never confirmed", async () => {
  const least = (random) => Math.min(...Array.from({ length: 65 }, () => random.uniform()));
  const [graph, blocks] = [
    outageOf({ type: "least-of-65" }, "in < 1e-7"),
    [numberSource("least-of-65", least)],
  ];
  const { rare } = await pointOf(graph, { blocks }, { ...OUTAGE, maxFrames: 1 });
  expect(rare).toMatchObject({ isConfirmed: false, doubt: "numbers" });
});

test("a block that refuses annealing's frames leaves the point unconfirmed, with a warning", async () => {
  const fussy = (random) => {
    const x = random.gaussian();
    if (Math.abs(x) < 1e-9) throw new Error("too small");
    return x;
  };
  const run = (strict) =>
    pointOf(
      outageOf({ type: "fussy" }, "in < -6"),
      { blocks: [numberSource("fussy", fussy)] },
      { ...OUTAGE, maxFrames: 9, strict },
    );
  expect((await run(false)).rare).toMatchObject({
    method: "plain",
    warning: expect.stringContaining("too small"),
  });
  await expect(run(true)).rejects.toThrow("could not anneal outage");
});

test("a plugin's impairments are annealed", () => {
  const folder = folderWith({
    "louder.js": `import { defineService, Impairments } from "linkflow";
      class Louder extends Impairments { transmit(link) { return super.transmit({ ...link, n0: 2 * link.n0 }); } }
      export default defineService(Impairments, new Louder());`,
  });
  const settings = ["order=2", "fading=slow", "nr=2", "bits=4", "snr=45"]
    .map((each) => `--set ${each}`)
    .join(" ");
  const [point] = linkflowJson(`run uncoded-link ${settings} --rare --plugin louder.js`, folder).points;
  expectTrusted(point, bpskOnBranches(2, 10 ** 4.5 / 2));
});

test.each([
  // Near 0 the density of a Rice gain is (K + 1)·e^−K, and the distribution of a Nakagami gain (m·x)^m/m!.
  [{ riceFactor: 8 }, 1e-7, 9 * Math.exp(-8) * 1e-7],
  [{ nakagamiM: 3 }, 1e-4, 3e-4 ** 3 / 6],
])("the mean of a flag on a fade with %j", async (model, threshold, exact) => {
  const graph = {
    blocks: {
      link: { type: "fade", ...model },
      gain: { type: "gain-meter" },
      lost: { type: "formula", value: `in < ${threshold}` },
      share: { type: "mean-counter" },
      outage: { type: "rate-counter" },
      weak: { type: "formula", value: "in < 1" },
      common: { type: "rate-counter" },
    },
    wires: ["link -> gain -> lost -> share", "lost -> outage", "gain -> weak -> common"],
  };
  const point = await pointOf(graph, {}, { rare: true, counter: "share" });
  expectTrusted(point, exact, { counter: "share" });
  // The other counters come from each island's plain frames.
  const { outage, common } = point.counters;
  expect([outage.events, outage.interval[1] > 1 / point.weight]).toEqual([0, true]);
  expect(common.mean).toBe(common.events / point.weight);
  expect(common.mean).toBeGreaterThan(0.5);
});

test("a mean keeps the part that ordinary frames hold", async () => {
  const graph = {
    blocks: {
      link: { type: "fade" },
      gain: { type: "gain-meter" },
      value: { type: "formula", value: "in < 1e-9 ? 1 : in > 2 ? 1e-7 : 0" },
      mean: { type: "mean-counter" },
    },
    wires: ["link -> gain -> value -> mean"],
  };
  expectTrusted(await pointOf(graph, {}, { rare: true }), 1e-9 + 1e-7 * Math.exp(-2), { counter: "mean" });
});

test("a failure that takes three strong numbers is not overlooked beside a deep fade", async () => {
  const blocks = [
    numberSource("sum-of-3", (random) => random.gaussian() + random.gaussian() + random.gaussian()),
  ];
  const graph = {
    blocks: {
      link: { type: "fade" },
      gain: { type: "gain-meter" },
      other: { type: "sum-of-3" },
      lost: { type: "formula", inputs: ["gain", "sum"], value: "gain < 1e-9 || sum > 5.6 * sqrt(3)" },
      outage: { type: "rate-counter" },
    },
    wires: ["link -> gain -> lost.gain -> outage", "other -> lost.sum"],
  };
  const point = await pointOf(graph, { blocks }, OUTAGE);
  // Q(5.6) = 1.07e-8. The value must be right or marked.
  if (point.rare.isConfirmed) expectTrusted(point, 1.17e-8, OUTAGE);
  else expect(point.counters.outage.weighted.fer.isTrusted).toBe(false);
});

test("a mean with values beyond 1 runs plain", async () => {
  const graph = {
    blocks: {
      link: { type: "fade" },
      gain: { type: "gain-meter" },
      cost: { type: "formula", value: "min(1e-9 / in, 5)" },
      mean: { type: "mean-counter" },
    },
    wires: ["link -> gain -> cost -> mean"],
  };
  expect((await pointOf(graph, {}, { rare: true, maxFrames: 9 })).rare.plain).toBe("mean");
});

test("a rate that the run did not seek gets the mark, unless it is a large part of the one sought", async () => {
  const link = (id, snr) => ({
    [`${id}Channel`]: { type: "fading-channel", fading: "slow", snr },
    [`${id}Detect`]: { type: "ml-detector", modem: "@modem" },
    [id]: { type: "error-counter" },
  });
  const graph = {
    resources: { modem: { type: "qam", order: 2 } },
    blocks: {
      source: { type: "bit-source", bits: 2 },
      map: { type: "mapper", modem: "@modem" },
      ...link("large", 60),
      ...link("small", 72),
      ...link("apart", 60),
      total: { type: "error-sum" },
    },
    wires: [
      "source -> map",
      ...["large", "small", "apart"].flatMap((id) => [
        `map -> ${id}Channel -> ${id}Detect -> ${id}.received`,
        `source -> ${id}.sent`,
      ]),
      "large -> total.in1",
      "small -> total.in2",
    ],
  };
  const point = await pointOf(graph, {}, { rare: true, errors: 2000 });
  expectTrusted(point, bpskOnBranches(1, 1e6), { counter: "large" });
  expect(["small", "apart"].map((name) => point.counters[name].weighted.ber.isTrusted)).toEqual([false, false]);
});
