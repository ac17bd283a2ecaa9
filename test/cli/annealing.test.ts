import { readFileSync } from "node:fs";
import { join } from "node:path";
import { lastValueFrom } from "rxjs";
import { expect, test } from "vitest";
import { ablate, buildGraph, compare, findFrames, plot, readResults, Tracer, why } from "../../index.js";
import { INPUTS, input } from "../support/faults.js";
import { startRedis, startWorker, until } from "../support/redis.js";
import { folderWith, linkflow, linkflowJson, ROOT, resultsOf, startLinkflow } from "../support/running.js";

const BACKHAUL = join(INPUTS, "rare/best-of-4-then-backhaul.json");
const RUN = `run ${BACKHAUL} --rare --errors inf`;
/** Its check takes a minute, so no machine ends it before it is stopped. */
const SLOW = "run nc-rscc-mimo --variant m2 --set fading=fast --set snr=12.5 --rare";

test("any workers, a resumed run and merged shards give the same islands, to the last digit", () => {
  const folder = folderWith();
  const { stdout, stderr } = linkflow(`${RUN} --max-frames 1e5 --out r.json`, folder);
  expect([stdout, stderr]).toEqual([
    expect.stringMatching(/method +confirmed.*\n.*e-\d+\?.* annealing +yes/),
    expect.stringContaining("needs more frames"),
  ]);
  const { points } = linkflowJson(`${RUN} --max-frames 5e5 --batch-size 7`);
  expect(points[0].frames).toBeGreaterThan(10 * points[0].rare.annealing.islandFrames);
  expect(linkflowJson(`${RUN} --max-frames 5e5 --out r.json --workers 2`, folder).points).toEqual(points);

  for (const i of [1, 2, 3]) linkflow(`${RUN} --max-frames 5e5 --shard ${i}/3 --out ${i}.json`, folder);
  expect(linkflowJson("merge 3.json 1.json 2.json", folder).points).toEqual(points);
  expect(linkflow("merge 3.json 1.json", folder).stderr).toContain("shards 2 of 3");
});

test("so does the queue", async (context) => {
  const { url } = await startRedis(context);
  await startWorker(url);
  const { stdout } = await startLinkflow(`${RUN} --max-frames 5e5 --queue ${url} --json`).ended;
  expect(JSON.parse(stdout).points).toEqual(linkflowJson(`${RUN} --max-frames 5e5`).points);
});

test("annealed points are compared and plotted like others", async () => {
  const results = await resultsOf(await input("rare/best-of-4-then-backhaul.json"), {
    rare: true,
    sweep: { snr: "18,22" },
  });
  // The outage is 1.02e-8 at 20 dB.
  const { value, interval } = compare(results, { target: 1.02e-8 })[0].curves[0].snr;
  expect(Math.abs(value - 20)).toBeLessThan(interval[1] - interval[0]);
  expect((await plot(results))[0]).not.toContain("cannot be trusted");
});

test("the frames that a run lists can be traced, they are lost, and their weights add up to the estimate", async () => {
  const graph = await input("rare/best-of-4-then-backhaul.json");
  const [{ failingFrames, frames, counters }] = (await resultsOf(graph, { rare: true, maxFrames: 1e5 })).points;
  const found = [];
  for await (const index of findFrames(graph, { rare: true, failed: true, count: frames })) found.push(index);
  expect(found).toEqual(failingFrames);
  const tracer = new Tracer(graph, { rare: true, probes: ["best", "backhaulGain"] });
  const traced = found.map((index) => tracer.trace(index));
  for (const { ports } of traced)
    expect(Math.min(...ports.map(({ frame }) => frame.data[0]))).toBeLessThan(0.01);
  expect(traced.reduce((total, { weight }) => total + weight, 0) / frames / counters.outage.mean).toBeCloseTo(
    1,
    9,
  );
  expect(linkflow(`trace ${BACKHAUL} --rare --first-error`).stdout).toMatch(/weight: .*\n.*outage: RAISED/);
});

/** A hop whose channel is estimated from one pilot symbol, and then a hop in fading. */
const twoHops = (snr) => ({
  variables: { snr },
  resources: { modem: { type: "qam", order: 2 } },
  blocks: {
    source: { type: "bit-source", bits: 1 },
    map: { type: "mapper", modem: "@modem" },
    first: { type: "fading-channel", fading: "awgn", snr: "= snr" },
    estimate: { type: "channel-estimator", method: "least-squares", pilots: 1 },
    detect: { type: "ml-detector", modem: "@modem" },
    mapAgain: { type: "mapper", modem: "@modem" },
    second: { type: "fading-channel", fading: "slow", snr: 90 },
    detectAgain: { type: "ml-detector", modem: "@modem" },
    total: { type: "error-counter" },
  },
  wires: [
    "source -> map -> first -> estimate -> detect -> mapAgain -> second -> detectAgain -> total.received",
    "source -> total.sent",
  ],
});

test("why shares the blame between two hops", async () => {
  const { method, causes } = await why(await buildGraph(twoHops(13)), { rare: true, errors: 320 });
  const [first, second] = [Math.exp(-(10 ** 1.3)) / 2, 1 / 4e9];
  expect([method, causes[0].block]).toEqual(["annealing", "first"]);
  // The frames of one island are alike, so the 20 islands are the trials.
  const share = first / (first + second);
  expect(Math.abs(causes[0].share - share)).toBeLessThan(2 * Math.sqrt((share * (1 - share)) / 20));
});

test("ablate finds where an annealed curve crosses its target", async () => {
  const graph = await input("rare/best-of-4-then-backhaul.json");
  const options = { rare: true, target: 1.02e-8, variants: ["backhaul.antennas=3"], workers: 0, errors: 100 };
  const { baseline, rows, results } = (await lastValueFrom(ablate(graph, options))).ablation;
  expect(results.points.map(({ rare }) => rare.method)).toContain("annealing");
  expect(Math.abs(baseline.value - 20)).toBeLessThan(baseline.interval[1] - baseline.interval[0]);
  // With three antennas the outage is x³/6 + x⁴, which is 1.02e-8 at x = 3.91e-3.
  const { gain, interval } = rows.find(({ change }) => change === "variant");
  expect(Math.abs(gain - 10 * Math.log10(0.391))).toBeLessThan(interval[1] - interval[0]);
});

test("--max-seconds stops the check, the point is marked, and a run with more time checks it afresh", () => {
  const folder = folderWith();
  const { stdout, stderr } = linkflow(`${SLOW} --max-seconds 2 --out r.json`, folder);
  const [{ stop, rare }] = readResults(join(folder, "r.json")).points;
  expect([rare.doubt ?? rare.plain, stop === "errors" || stop === "time"]).toEqual(["unfinished", true]);
  expect([stdout, stderr]).toEqual([
    expect.stringMatching(/e-\d+\?|<\d/),
    expect.stringMatching(/stopped before the end|time ran out/),
  ]);

  linkflow(`run ${BACKHAUL} --rare --max-seconds 0.01 --out cut.json`, folder);
  const [resumed, whole] = ["--out cut.json", "--seed 1"].map((flag) =>
    linkflowJson(`run ${BACKHAUL} --rare ${flag}`, folder),
  );
  expect(resumed.points).toEqual(whole.points);
});

test.each([0, 2])("Ctrl-C stops the check with %i workers, and leaves a marked value", async (workers) => {
  const folder = folderWith();
  const { child, output, ended } = startLinkflow(`${SLOW} --workers ${workers} --out r.json`, folder);
  await until(() => /points, [1-9]/.test(output.stderr));
  child.kill("SIGINT");
  expect(await ended).toMatchObject({ status: 130, stdout: expect.stringMatching(/e-\d+\?.* no /) });
  expect(readResults(join(folder, "r.json")).points[0].rare).toMatchObject({
    isConfirmed: false,
    doubt: "unfinished",
  });
});

test("results of release 0.4.0 open whole, merge as they did, and say that they were not checked", async () => {
  const samples = join(ROOT, "test/samples/0.4.0");
  const written = (name) => JSON.parse(readFileSync(join(samples, name), "utf8"));
  const results = readResults(join(samples, "rare.json"));
  expect(results).toEqual({ ...written("rare.json"), warnings: [expect.stringContaining("were not checked")] });
  expect((await plot(results))[0]).toContain("weighted points not checked");
  expect(linkflow("compare rare.json --target 1e-8", samples)).toMatchObject({
    stdout: expect.stringMatching(/19\.\d+/),
    stderr: expect.stringContaining("were not checked"),
  });
  const { points } = linkflowJson("merge rare-shard-1.json rare-shard-2.json", samples);
  const sumsOf = ({ counters: { total } }) => [
    total.ber,
    total.weighted,
    total.berInterval.map((end) => end.toPrecision(9)),
  ];
  expect(points.map(sumsOf)).toEqual(written("rare-merged.json").points.map(sumsOf));
});

test("the sample of format 3 opens whole", () => {
  const file = join(ROOT, "test/samples/results-v3.json");
  expect(readResults(file)).toEqual(JSON.parse(readFileSync(file, "utf8")));
  expect(readResults(file).points.map(({ rare }) => rare.method)).toEqual(["plain", "annealing"]);
  expect(linkflow(["export", file]).stdout.trim().split("\n")).toHaveLength(3);
});
