import { copyFileSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { FLIPPED, flipper, IMPORT, warningLines } from "../support/faults.js";
import { folderWith, linkflow, linkflowJson } from "../support/running.js";

const RUN = "run g.json --plugin p.ts --errors inf --max-frames 100 --workers 0";
const refusal = (words) => ({ status: 2, stderr: expect.stringContaining(words) });

test.each([
  ["p.ts", (flips) => flipper(`${IMPORT} const FLIPS = ${flips};`)],
  ["other.ts", (flips) => `export const FLIPS: number = ${flips};`],
  ["table.txt", String],
])("counts are not blended after %s is edited", (edited, contents) => {
  const head = {
    "other.ts": 'import { FLIPS } from "./other.js";',
    "table.txt":
      'import { readFileSync } from "node:fs"; const FLIPS = Number(readFileSync(new URL("table.txt", import.meta.url)));',
  };
  const folder = folderWith({
    "g.json": FLIPPED,
    "p.ts": flipper(`${IMPORT} ${head[edited]}`),
    [edited]: contents(1),
  });
  expect(linkflowJson(`${RUN} --out r.json`, folder).points[0].counters.total.ber).toBe(1 / 8);
  linkflow(`${RUN} --shard 1/2 --out 1.json`, folder);
  expect(linkflow(`${RUN} --out r.json`, folder).status).toBe(0);
  writeFileSync(join(folder, edited), contents(4));
  expect(linkflow(`${RUN} --out r.json`, folder)).toMatchObject(refusal("the plugin p.ts"));
  linkflow(`${RUN} --shard 2/2 --out 2.json`, folder);
  expect(linkflow("merge 1.json 2.json", folder)).toMatchObject(refusal("the plugin p.ts"));
});

/** A folder with 50 frames of uncoded-link dumped from two seeds, and a graph that detects the first. */
function replay(file) {
  const folder = folderWith({
    "g.json": {
      resources: { modem: { type: "qam", order: 16 } },
      blocks: {
        sent: { type: "file-source", file: "a/source.out.npy" },
        heard: { type: "file-source", file: `a/${file}` },
        detect: { type: "ml-detector", modem: "@modem" },
        total: { type: "error-counter" },
      },
      wires: ["heard -> detect -> total.received", "sent -> total.sent"],
    },
  });
  for (const [seed, name] of [
    [1, "a"],
    [2, "b"],
  ])
    linkflow(
      `trace uncoded-link --set bits=16 --frames 0:49 --seed ${seed} --probe source --probe channel --dump ${name}`,
      folder,
    );
  return folder;
}

test.each([
  ["channel.out.sigmf-meta", "channel.out.sigmf-data"],
  ["channel.out.npy", "channel.out.h.npy"],
])("a graph that names %s does not resume once %s is replaced", (named, replaced) => {
  const folder = replay(named);
  expect(linkflow("run g.json --out r.json", folder).status).toBe(0);
  const before = readFileSync(join(folder, "r.json"), "utf8");
  copyFileSync(join(folder, "b", replaced), join(folder, "a", replaced));
  expect(linkflow("run g.json --out r.json", folder)).toMatchObject(refusal(`the data file a/${replaced}`));
  expect(readFileSync(join(folder, "r.json"), "utf8")).toBe(before);
});

test("a recording's repeats are not counted as trials", () => {
  const folder = replay("channel.out.npy");
  const [point] = linkflowJson("run g.json --errors 1000", folder).points;
  const [live] = linkflowJson("run uncoded-link --set bits=16 --set snr=10 --max-frames 50", folder).points;
  expect([point.stop, point.counters]).toEqual(["recording", live.counters]);

  for (const index of [1, 2])
    linkflow(`run g.json --max-frames 1000 --shard ${index}/2 --out ${index}.json`, folder);
  expect(linkflowJson("merge 1.json 2.json", folder).points[0].counters).toEqual(live.counters);

  const noisy = (blocks, wires) =>
    writeFileSync(join(folder, "h.json"), JSON.stringify({ extends: "./g.json", blocks, wires }));
  const flip = { type: "binary-symmetric-channel", probability: 0.1 };
  noisy({ flip }, ["sent -> flip -> total.received"]);
  expect(linkflowJson("run h.json --errors inf --max-frames 500", folder).points[0].frames).toBe(500);
  noisy({ flip }, ["detect -> flip -> total.received"]);
  expect(warningLines(linkflow("check h.json", folder))).toEqual([expect.stringContaining("--max-frames 50")]);
});
