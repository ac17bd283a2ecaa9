import { readFileSync } from "node:fs";
import { join } from "node:path";
import { from, lastValueFrom } from "rxjs";
import { expect, test } from "vitest";
import * as lf from "../index.js";
import { Pipeline } from "../runtime/engine/pipeline.js";
import { collect, folderWith, linkflow, linkflowJson, resultsOf } from "./support/running.js";

const plain = (value) => JSON.parse(JSON.stringify(value));

test("compare, plot and exportCurves give what the commands do", async () => {
  const folder = folderWith();
  const results = await resultsOf(await lf.loadGraph("dgc-gsm"), {
    versus: ["direct"],
    sweep: { snr: "0,4,8" },
  });
  lf.writeResults(join(folder, "r.json"), results);
  expect(plain(lf.compare(results, { target: 1e-2 }))).toEqual(
    linkflowJson("compare r.json --target 1e-2", folder).comparisons,
  );
  expect(`${lf.exportCurves(lf.readFigures([join(folder, "r.json")]))}\n`).toBe(
    linkflow("export r.json", folder).stdout,
  );
  linkflow("plot r.json --title T", folder);
  const drawn = [readFileSync(join(folder, "plot.svg"), "utf8")];
  expect(await lf.plot(results, { title: "T" })).toEqual(drawn);
  expect(await lf.plot(results, { title: "T" }), "a second time").toEqual(drawn);
});

test("so do study, merge, check, draw, describe and findFrames", async () => {
  const folder = folderWith({
    "s.json": { title: "t", graph: "rs-link", sweep: { snr: "4,12" }, target: 0.05, curves: [{ label: "a" }] },
  });
  const studied = await lastValueFrom(lf.study(join(folder, "s.json"), { workers: 0 }));
  expect(plain(studied.results.points)).toEqual(linkflowJson("study s.json --workers 0", folder).points);
  expect(studied.comparisons()[0]).toMatchObject({
    target: 0.05,
    curves: [{ snr: { value: expect.any(Number) } }],
  });

  const graph = await lf.loadGraph("rs-link", { set: { snr: 12 } });
  const [whole, ...shards] = await Promise.all(
    [undefined, 1, 2].map((index) =>
      resultsOf(graph, { errors: Infinity, maxFrames: 999, shard: index && { index, count: 2 } }),
    ),
  );
  expect((await lf.merge(shards)).results.points).toEqual(whole.points);
  expect(await collect(from(lf.findFrames(graph, { failed: true, count: 999 })))).toEqual(
    whole.points[0].failingFrames,
  );
  expect(plain(lf.check(graph))).toEqual(linkflowJson("check rs-link --set snr=12"));
  expect(`${lf.draw(graph, { format: "dot" })}\n`).toBe(
    linkflow("draw rs-link --set snr=12 --format dot").stdout,
  );
  expect(plain(await lf.describe("hop"))).toEqual(linkflowJson("describe hop"));
});

test("a wire is a stream: each port emits every batch once, to any number of probes", async () => {
  const { plan } = await lf.loadGraph("dgc-gsm");
  const pipeline = new Pipeline(plan, { seed: 1, watched: [plan.counters[0].port], batchSize: 4 });
  const seen = [];
  for (const probe of ["encode", "encode", "total"])
    pipeline
      .port(plan.resolvePort(probe))
      .subscribe(({ first, count, shape }) => seen.push(`${shape.kind} ${first}+${count}`));
  pipeline.run(10, 6);
  expect(seen.toSorted()).toEqual([
    "bits 10+4",
    "bits 10+4",
    "bits 14+2",
    "bits 14+2",
    "errors 10+4",
    "errors 14+2",
  ]);
});

test("reach, the former name of clipLevel, still works", async () => {
  const metricsWith = async (set) =>
    collect(lf.observe(await lf.loadGraph("ustld", { set }), "detect.metrics", { count: 2 }));
  const clipped = await metricsWith({ "detect.reach": 2 });
  expect(clipped).toEqual(await metricsWith({ "detect.clipLevel": 2 }));
  expect(clipped).not.toEqual(await metricsWith({}));
});
