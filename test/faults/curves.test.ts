import { expect, test } from "vitest";
import { buildGraph, loadGraph } from "../../index.js";
import { FLIPPED, flipper, IMPORT, INPUTS, input } from "../support/faults.js";
import { folderWith, linkflow, linkflowJson, resultsOf } from "../support/running.js";

const stops = async (graph, options) => (await resultsOf(await graph, options)).points.map(({ stop }) => stop);

test("a floor skips no point of a curve that may rise", async () => {
  expect(await stops(input("rising-curve.json"), { sweep: { p: "0.001,0.02,0.05,0.1" }, floor: 1e-4 })).toEqual(
    ["floor", "errors", "errors", "errors"],
  );
  expect(
    await stops(loadGraph("rs-link", { set: { snr: 10 } }), { sweep: { nr: "8,4,2,1" }, floor: 1e-3 }),
  ).toEqual(["floor", "floor", "errors", "errors"]);
  const valley = buildGraph({ extends: "rs-link", blocks: { channel: { snr: "= 40 - 3 * abs(snr - 10)" } } });
  expect(await stops(valley, { sweep: { snr: "0,10,20" }, floor: 1e-3 })).toEqual([
    "errors",
    "floor",
    "errors",
  ]);
});

test("a floor goes by the interval", async () => {
  expect(await stops(loadGraph("dgc-gsm"), { floor: 1e-6, maxFrames: 500 })).not.toContain("skipped");
});

test("a floor goes by the metric that is asked for", async () => {
  const { points } = await resultsOf(await loadGraph("rs-link"), { metric: "fer", floor: 0.1 });
  expect(points.findLast(({ frames }) => frames > 0).counters.total.ferInterval[1]).toBeLessThan(0.1);
});

test("an SNR under another name is still one", async () => {
  const graph = buildGraph({
    extends: "rs-link",
    variables: { gamma: 0, snr: "= gamma" },
    sweep: { snr: null },
  });
  expect(await stops(graph, { sweep: { gamma: "50,40,10" }, floor: 1e-3 })).toEqual([
    "skipped",
    "floor",
    "errors",
  ]);
});

test("compare finds the crossing of a rising curve, without dB or slopes", () => {
  const folder = folderWith();
  linkflow(["run", `${INPUTS}/rising-curve.json`, "--sweep", "p=0.01,0.02,0.05", "--out", "r.json"], folder);
  const [{ snr, diversity }] = linkflowJson("compare r.json --target 1e-3", folder).comparisons[0].curves;
  expect([snr.value > 0.01 && snr.value < 0.02, diversity]).toEqual([true, null]);
  expect(linkflow("compare r.json --target 1e-3", folder).stdout).not.toMatch(/dB|slope|not reach/);
});

test("a point without errors brackets the crossing, and the points advised find it", () => {
  const [folder, run] = [
    folderWith(),
    "run rs-link --set m=6 --set n=63 --set k=51 --set order=2 --set fading=awgn --floor 1e-4 --out r.json",
  ];
  linkflow(`${run} --sweep snr=2:3:11`, folder);
  const [, advice] = /between 5 and 8 dB.* (--sweep \S+)\.$/m.exec(
    linkflow("compare r.json --target 1e-4", folder).stdout,
  );
  linkflow(`${run} ${advice}`, folder);
  expect(linkflowJson("compare r.json --target 1e-4", folder).comparisons[0].curves[0].snr.value).toBeCloseTo(
    6,
    0,
  );
});

test("a study of one point compares nothing, and takes the flags that it advises", () => {
  const study = (sweep) => ({
    title: "t",
    graph: "rs-link",
    sweep,
    curves: [{ label: "a" }, { label: "b", set: { k: 9 } }],
  });
  const folder = folderWith({ "one.json": study({ snr: 8 }), "two.json": study({ snr: "8,10" }) });
  expect(linkflow("study one.json", folder).stdout).not.toMatch(/reach|1e-15/);
  expect(linkflow("study two.json --target 1e-9", folder).stdout).toContain("--extrapolate");
  expect(linkflow("study two.json --target 1e-9 --extrapolate", folder).stdout).toContain("EXTRAPOLATED");
});

test("the commands that compare prints run, plugin and all", () => {
  const folder = folderWith({
    "g.json": {
      ...FLIPPED,
      variants: {
        clean: {
          blocks: { flip: { bypass: true }, noise: { type: "binary-symmetric-channel", probability: 0 } },
          wires: ["flip -> noise -> total.received"],
        },
      },
    },
    "p.ts": flipper(`${IMPORT} const FLIPS = 1;`),
  });
  linkflow("run g.json --plugin p.ts --versus clean --max-frames 10 --out r.json", folder);
  const [command] = /(?<=linkflow )trace .*/.exec(linkflow("compare r.json", folder).stdout);
  expect(linkflow(command, folder).stdout).toContain("1 of 8 bits wrong");
});

test.each([10, 40])(
  "with heavy-tailed bursts, BER intervals cover the exact value when runs stop at %i errors",
  async (errors) => {
    const [snr, runs] = [15, 300];
    const mu = Math.sqrt(1 / (1 + 10 ** (-snr / 10)));
    const exact = ((1 - mu) / 2) ** 2 * (2 + mu);
    const graph = await loadGraph("uncoded-link", { set: { snr, order: 2, nr: 2, fading: "slow", bits: 400 } });
    let covered = 0;
    for (let seed = 0; seed < runs; seed++) {
      const [lower, upper] = (await resultsOf(graph, { seed, errors })).points[0].counters.total.berInterval;
      covered += lower <= exact && exact <= upper;
    }
    expect(covered / runs).toBeGreaterThan(0.95 - 2 * Math.sqrt((0.95 * 0.05) / runs));
  },
);
