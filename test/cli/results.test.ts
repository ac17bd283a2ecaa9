import { spawnSync } from "node:child_process";
import { copyFileSync, existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test, vi } from "vitest";
import { loadGraph, readResults } from "../../index.js";
import {
  folderWith,
  linkflow,
  linkflowJson,
  MAIN,
  pointOf,
  ROOT,
  resultsOf,
  startLinkflow,
} from "../support/running.js";

const RUN = "run rs-link --sweep snr=12,20 --workers 1";
const saved = (folder, name = "r.json") => readResults(join(folder, name));
const framesSaved = (folder) =>
  existsSync(join(folder, "r.json"))
    ? saved(folder).points.reduce((total, { frames }) => total + frames, 0)
    : 0;

describe("result files", () => {
  test("asking for more extends, and gives what one run would", () => {
    const folder = folderWith();
    linkflow(`${RUN} --max-frames 1000 --out r.json`, folder);
    linkflow(`${RUN} --errors 50 --out r.json`, folder);
    linkflow("run rs-link --sweep snr=16 --errors 400 --workers 1 --out r.json", folder);
    linkflow(`${RUN} --errors 400 --out r.json`, folder);
    expect(saved(folder).points).toEqual(
      linkflowJson("run rs-link --sweep snr=12,16,20 --errors 400 --workers 1").points,
    );
  });

  test("after kill -9 the file opens, and the finished run has the counts of an uninterrupted one", async () => {
    const [folder, command] = [folderWith(), `${RUN} --errors inf --max-frames 2500000`];
    for (let kills = 0, before = 0; kills < 2; kills++, before = framesSaved(folder)) {
      const { child, ended } = startLinkflow(`${command} --out r.json`, folder);
      await vi.waitUntil(() => framesSaved(folder) > before, { timeout: 60_000, interval: 20 });
      if (kills === 0)
        expect(linkflow(`${command} --out r.json`, folder)).toMatchObject({
          status: 2,
          stderr: expect.stringContaining("in use by another run"),
        });
      child.kill("SIGKILL");
      await ended;
    }
    expect(linkflowJson(`${command} --out r.json`, folder).points).toEqual(linkflowJson(command).points);
    expect(existsSync(join(folder, "r.json.lock"))).toBe(false);
  });

  test("when the disk takes no more, the file stays whole and the run can be finished", () => {
    const folder = folderWith();
    linkflow(`${RUN} --errors 5 --out r.json`, folder);
    const before = readFileSync(join(folder, "r.json"), "utf8");
    const full = spawnSync(
      "sh",
      ["-c", `ulimit -f 1; exec "$0" "$1" ${RUN} --out r.json`, process.execPath, MAIN],
      { cwd: folder, encoding: "utf8" },
    );
    expect([full.status, full.stderr]).toEqual([1, expect.stringContaining("cannot write r.json")]);
    expect(readFileSync(join(folder, "r.json"), "utf8")).toBe(before);
    expect(linkflowJson(`${RUN} --out r.json`, folder).points).toEqual(linkflowJson(RUN).points);
  });

  test("another simulation's file, or one that is no results, is refused and left as it is", () => {
    const folder = folderWith({ "notes.json": { mine: true } });
    linkflow(`${RUN} --max-frames 10 --out r.json`, folder);
    const before = readFileSync(join(folder, "r.json"), "utf8");
    for (const [line, why] of [
      [`${RUN} --set nr=2 --out r.json`, "channel.antennas is 1 there and 2 here"],
      [`${RUN} --seed 2 --out r.json`, "seed 1, not 2"],
      [`${RUN} --sweep nr=1,2 --out r.json`, "it sweeps snr, and this run sweeps nr and snr"],
      [`${RUN} --out notes.json`, "not a results file"],
    ]) {
      expect(linkflow(line, folder)).toMatchObject({ status: 2, stderr: expect.stringContaining(why) });
    }
    expect([
      readFileSync(join(folder, "r.json"), "utf8"),
      JSON.parse(readFileSync(join(folder, "notes.json"), "utf8")),
    ]).toEqual([before, { mine: true }]);
  });

  test("the samples of format 1 open whole", () => {
    const folder = folderWith();
    for (const name of ["graph-v1.json", "study-v1.json", "results-v1.json"])
      copyFileSync(join(ROOT, "test/samples", name), join(folder, name));
    expect(linkflowJson("check graph-v1.json --variant low-rate", folder).counters).toEqual(["total"]);
    expect(linkflowJson("study study-v1.json", folder).curves.map(({ name }) => name)).toEqual([
      "high rate",
      "low rate",
    ]);
    const { points } = JSON.parse(readFileSync(join(folder, "results-v1.json"), "utf8"));
    const [{ curves }] = linkflowJson("plot results-v1.json --theory", folder).figures;
    expect(curves.slice(0, 2).flatMap(({ marks }) => marks.map(({ y }) => y))).toEqual(
      points.map(({ counters }) => counters.total.ber),
    );
  });
});

describe("stop rules", () => {
  test("precision", async () => {
    const { stop, counters } = await pointOf("rs-link", { set: { snr: 16 } }, { precision: 0.05 });
    const halfWidth = (counters.total.berInterval[1] - counters.total.berInterval[0]) / 2 / counters.total.ber;
    expect([stop, halfWidth > 0.04, halfWidth < 0.051]).toEqual(["precision", true, true]);
  });

  test("time", async () => {
    expect(
      (await pointOf("rs-link", { set: { snr: "inf" } }, { maxSeconds: 0.05, maxFrames: 1e12 })).stop,
    ).toBe("time");
  });

  test("a floor skips the points beyond it on each curve, in either direction of sweep", async () => {
    const { points } = await resultsOf(await loadGraph("rs-link"), {
      sweep: { snr: "26:-6:8", nr: "1,2" },
      floor: 1e-3,
      workers: 2,
    });
    expect(
      points
        .filter(({ stop }) => stop === "skipped")
        .map(({ values, frames }) => [values.nr, values.snr, frames]),
    ).toEqual([
      [1, 26, 0],
      [2, 26, 0],
      [2, 20, 0],
    ]);
  });
});

describe("shards", () => {
  const SPLIT = `${RUN} --max-frames 70001`;

  test("merge to one local run, count no frame twice, and say what is missing", () => {
    const folder = folderWith();
    for (const index of [1, 2, 3]) linkflow(`${SPLIT} --shard ${index}/3 --out ${index}.json`, folder);
    expect(linkflow("merge 3.json 1.json 1.json --out all.json", folder).stderr).toMatch(
      /Counted once: the frames of 1.json.*\nMissing or unfinished: shards 2 of 3/,
    );
    expect(saved(folder, "all.json").points[0]).toMatchObject({ stop: "unfinished", frames: 46_667 });
    expect(linkflow("merge 2.json 3.json --out all.json", folder).stderr).not.toContain("Missing");
    expect(saved(folder, "all.json").points).toEqual(linkflowJson(`${SPLIT} --errors inf`).points);
  });

  test("of other graphs or other splits are refused", () => {
    const folder = folderWith();
    for (const [name, flags] of Object.entries({
      a: "--shard 1/2",
      b: "--shard 2/2 --set k=9",
      c: "--shard 2/3",
    }))
      linkflow(`${SPLIT} ${flags} --out ${name}.json`, folder);
    expect(linkflow("merge a.json b.json", folder)).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("9 here and 11 in a.json"),
    });
    expect(linkflow("merge a.json c.json", folder)).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("would count twice"),
    });
    expect(linkflow(`${SPLIT} --shard 0/2 --out d.json`, folder).stderr).toContain("shards count from 1 to 2");
  });
});
