// Rates, means and ratios go wherever error rates do.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { readResults } from "../../index.js";
import { startRedis, startWorker } from "../support/redis.js";
import { folderWith, linkflow, linkflowJson, ROOT, startLinkflow } from "../support/running.js";

const RUN = "run harq --set bits=2 --sweep snr=0,5,10 --errors inf";
const reported = ({ points }) =>
  points.map(({ frames, counters, ledger }) => [
    frames,
    ledger,
    Object.values(counters).map(({ mean, interval }) => [mean, interval]),
  ]);

test("a resumed run, merged shards and any workers give one run's values", () => {
  const folder = folderWith();
  const whole = reported(linkflowJson(`${RUN} --max-frames 3000 --workers 0`));
  linkflow(`${RUN} --max-frames 700 --out r.json --workers 0`, folder);
  expect(reported(linkflowJson(`${RUN} --max-frames 3000 --out r.json --workers 2`, folder))).toEqual(whole);
  for (const i of [1, 2])
    linkflow(`${RUN} --max-frames 3000 --shard ${i}/2 --out ${i}.json --workers 0`, folder);
  expect(reported(linkflowJson("merge 2.json 1.json", folder))).toEqual(whole);
});

test("so does the queue", async (context) => {
  const { url } = await startRedis(context);
  await startWorker(url);
  const { stdout } = await startLinkflow(`${RUN} --max-frames 3000 --queue ${url} --json`).ended;
  expect(JSON.parse(stdout).points).toEqual(linkflowJson(`${RUN} --max-frames 3000 --workers 0`).points);
});

test("a mean stops at its precision, and is shown, drawn, exported and compared under its label", () => {
  const folder = folderWith();
  const { stdout } = linkflow(
    "run harq --set bits=2 --sweep snr=0:2:10 --sweep rounds=1,4 --precision 2% --max-frames 1e6 --out r.json --plot p.svg",
    folder,
  );
  expect(stdout).toContain("throughput");
  const { points } = readResults(join(folder, "r.json"));
  for (const {
    stop,
    counters: {
      throughput: { mean, interval },
    },
  } of points)
    expect([stop, (interval[1] - interval[0]) / 2 < 0.02 * mean]).toEqual(["precision", true]);
  expect(readFileSync(join(folder, "p.svg"), "utf8")).toContain("Throughput (bits per channel use)");
  expect(linkflow("export r.json", folder).stdout).toContain(
    String(points[0].counters.throughput.mean).slice(0, 5),
  );
  // One round delivers 2·e^(−3/g), which is 1 at 6.363 dB.
  const [{ snr }] = linkflowJson("compare r.json --target 1", folder).comparisons[0].curves;
  expect(Math.abs(snr.value - 6.363)).toBeLessThan(snr.interval[1] - snr.interval[0]);
});

test("the sample of format 2 opens whole", () => {
  const file = join(ROOT, "test/samples/results-v2.json");
  expect(readResults(file)).toEqual(JSON.parse(readFileSync(file, "utf8")));
  expect(linkflow(["export", file, "--counter", "outage"]).stdout.trim().split("\n")).toHaveLength(3);
});
