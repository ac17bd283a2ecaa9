import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { folderWith, linkflow, linkflowJson } from "../support/running.js";
import { expectCount } from "../support/statistics.js";

const graphWith = (block) => ({
  extends: "uncoded-link",
  blocks: { mine: block },
  wires: ["detect -> mine -> total.received"],
});

test("a TypeScript block outside the repository runs in workers", () => {
  const plugin = readFileSync(new URL("../samples/burst-plugin.ts", import.meta.url));
  const folder = folderWith({
    "burst.ts": plugin,
    "link.json": graphWith({ type: "burst", probability: 0.25 }),
  });
  const run = (workers) =>
    linkflowJson(
      `run link.json --plugin burst.ts --set snr=inf --errors inf --max-frames 5000 --workers ${workers}`,
      folder,
    ).points[0].counters;
  const counters = run(2);
  expectCount(counters.total.frameErrors, 5000, 0.25);
  expect(counters.total.bitErrors).toBe(4 * counters.total.frameErrors);
  expect(run(0)).toEqual(counters);
  expect(linkflow("describe burst --plugin burst.ts", folder).stdout).toContain("The chance of a burst");
});

test.each([
  [
    'throw new Error("out of luck")',
    /block "mine" \(faulty\) failed on frame 1234: out of luck \(faulty\.js:4\)/,
  ],
  [
    "frame.out[2] = 7",
    /block "mine" \(faulty\) failed on frame 1234: on its output "out", 7 at index 2 does not fit 1200 bits/,
  ],
])("a block that does %s is named with its frame", (fault, message) => {
  const plugin = `import { defineBlock, definePlugin, port } from "linkflow";
    export default definePlugin(defineBlock({
      type: "faulty", summary: "", inputs: { in: port.bits() }, outputs: { out: port.bits() },
      create: () => (frame) => { if (frame.index >= 1234) ${fault}; },
    }));`;
  const folder = folderWith({ "faulty.js": plugin, "link.json": graphWith({ type: "faulty" }) });
  const { status, stderr } = linkflow(
    "run link.json --plugin faulty.js --set snr=5 --errors inf --workers 2",
    folder,
  );
  expect(stderr).toMatch(message);
  expect(status).toBe(1);
});

test.each([
  ["export const nothing = 1;", "exports no block"],
  ["export const = ;", "did not load"],
])("the plugin %s is refused", (source, message) => {
  const { status, stderr } = linkflow("list --plugin bad.js", folderWith({ "bad.js": source }));
  expect([status, stderr]).toEqual([2, expect.stringContaining(message)]);
});
