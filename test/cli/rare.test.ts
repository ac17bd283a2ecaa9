import { join } from "node:path";
import { expect, test } from "vitest";
import { compare, exportCurves, findFrames, loadGraph, plot, readResults, Tracer } from "../../index.js";
import { startRedis, startWorker, until } from "../support/redis.js";
import { folderWith, linkflow, linkflowJson, pointOf, resultsOf, startLinkflow } from "../support/running.js";

const RUN = "run rs-link --set nr=2 --set fading=slow --sweep snr=8,45 --rare --errors inf";
const countsOf = ({ points }) =>
  points.map(({ frames, counters, rare, failingFrames }) => ({ frames, counters, rare, failingFrames }));

test("any batch, workers, a resumed run and merged shards give the same sums, to the last digit", () => {
  const folder = folderWith();
  const whole = countsOf(linkflowJson(`${RUN} --max-frames 3000 --batch-size 7`));
  expect(whole.map(({ rare }) => rare.plain ?? Object.keys(rare.law))).toEqual(["cheaper", ["channel"]]);
  linkflow(`${RUN} --max-frames 700 --out r.json`, folder);
  expect(countsOf(linkflowJson(`${RUN} --max-frames 3000 --out r.json --workers 2`, folder))).toEqual(whole);
  for (const i of [1, 2]) linkflow(`${RUN} --max-frames 3000 --shard ${i}/2 --out ${i}.json`, folder);
  expect(countsOf(linkflowJson("merge 2.json 1.json", folder))).toEqual(whole);
  expect(countsOf(readResults(join(folder, "r.json")))).toEqual(whole);

  const plain = RUN.replace(" --rare", "");
  linkflow(`${plain} --max-frames 3000 --shard 2/2 --out plain.json`, folder);
  expect(linkflow("merge 1.json plain.json", folder)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("drawn by another law"),
  });
  expect(linkflow(`${plain} --out r.json`, folder)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("it was made with --rare"),
  });
});

test("so does the queue", async (context) => {
  const { url } = await startRedis(context);
  await startWorker(url);
  const { stdout } = await startLinkflow(`${RUN} --max-frames 3000 --queue ${url} --json`).ended;
  expect(JSON.parse(stdout).points).toEqual(linkflowJson(`${RUN} --max-frames 3000`).points);
});

test("a point that runs plain has a plain run's counts", async () => {
  const [rare, plain] = await Promise.all(
    [true, false].map((rare) => pointOf("dgc-gsm", { set: { snr: 0 } }, { rare })),
  );
  expect(rare.counters).toEqual(plain.counters);
});

test("the traced frames' weights add up to the estimate, through rounds too", async () => {
  const graph = await loadGraph("harq", { set: { snr: 30, bits: 2 } });
  const draw = { rare: true, counter: "outage" };
  const [{ counters }] = (await resultsOf(graph, { ...draw, errors: Infinity, maxFrames: 200 })).points;
  const [tracer, weights] = [new Tracer(graph, { ...draw, probes: ["lost"] }), []];
  for await (const index of findFrames(graph, { ...draw, failed: true, count: 200 }))
    weights.push(tracer.trace(index).weight);
  expect(weights).toHaveLength(counters.outage.weighted.hits);
  expect(weights.reduce((a, b) => a + b) / 200 / counters.outage.mean).toBeCloseTo(1, 12);
  expect(
    linkflow("trace uncoded-link --set fading=slow --set bits=8 --set snr=90 --rare --first-error").stdout,
  ).toMatch(/weight: \d\.\d+e-\d+.*\n.*total: [1-8] of 8 bits wrong/);
});

test("a point that cannot be trusted says so in the table, the file, the plot and the export, and gives no gain", async () => {
  const folder = folderWith();
  const { stdout, stderr } = linkflow(
    "run uncoded-link --set fading=slow --set bits=8 --sweep snr=60,90 --rare --max-frames 100 --out r.json",
    folder,
  );
  expect([stdout, stderr]).toEqual([
    expect.stringMatching(/e-\d+\?/),
    expect.stringContaining("cannot be trusted"),
  ]);
  const results = readResults(join(folder, "r.json"));
  expect(results.points[1].counters.total.weighted.ber.isTrusted).toBe(false);
  expect((await plot(results))[0]).toContain("?: cannot be trusted");
  expect(exportCurves(results)).toContain("untrusted");
  expect(compare(results, { target: 1e-8 })[0].curves[0].snr).toBe(null);
});

test("it never stops on few effective errors", async () => {
  const { counters } = await pointOf(
    "uncoded-link",
    { set: { fading: "slow", bits: 8, snr: 90 } },
    { rare: true, errors: 1 },
  );
  expect(counters.total.weighted.ber.effectiveErrors).toBeGreaterThanOrEqual(40);
});

test("a graph's stop rule asks for it, and the run says what it leaves plain", () => {
  const folder = folderWith({ "g.json": { extends: "harq", stop: { rare: true } } });
  expect(linkflow("run g.json --set snr=16 --max-frames 9", folder).stderr).toContain("its counter is a ratio");
  expect(linkflow("run g.json --set snr=16 --max-frames 9 --no-rare", folder).stdout).not.toContain(
    "effective",
  );
});

test("a run with minutes to go on a point suggests the flag", async () => {
  const { output } = startLinkflow("run dgc-gsm --set snr=30 --max-frames 1e10 --workers 1");
  await until(() => output.stderr.includes("With --rare"));
  expect(output.stderr.match(/With --rare/g)).toHaveLength(1);
});
