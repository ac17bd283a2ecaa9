import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folderWith, linkflow, linkflowJson } from "../support/running.js";

test("draw shows parts closed or open", () => {
  const wires = (flags) =>
    linkflowJson(`draw dgc-gsm${flags}`)
      .edges.map(({ from, to }) => `${from}>${to}`)
      .sort();
  expect(wires("")).toEqual([
    "direct>joint",
    "encode>direct",
    "encode>relay",
    "joint>total",
    "relay>relayed",
    "relayed>joint",
    "source>encode",
    "source>total",
  ]);
  expect(wires(" --open joint")).toContain("direct>joint.insert");
  expect(wires(" --open")).toContain("direct.detect>joint.insert");
});

test.each([
  ["svg", "&#60;b&#62;&#34;x&#34;\\"],
  ["dot", '<b>\\"x\\"\\\\'],
  ["mermaid", "#60;b#62;#34;x#34;#92;"],
])("names stay text in %s", (format, escaped) => {
  const name = '<b>"x"\\';
  const folder = folderWith({
    "g.json": {
      extends: "uncoded-link",
      blocks: { [name]: { type: "symbols-to-bits" } },
      wires: [`source -> ${name} -> map`],
    },
  });
  expect(linkflow(`draw g.json --format ${format}`, folder).stdout).toContain(escaped);
});

test("new makes a graph that runs, and overwrites nothing", () => {
  const folder = folderWith({ "a/base.json": { extends: "rs-link" }, "a/mine.json": { extends: "base.json" } });
  for (const [file, from] of [
    ["copy.json", "dgc-gsm"],
    ["b/moved.json", "a/mine.json"],
  ]) {
    expect(linkflow(`new ${file} --from ${from}`, folder).status).toBe(0);
    expect(linkflowJson(`check ${file}`, folder).counters).toEqual(["total"]);
  }
  expect(linkflow("new copy.json", folder)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("exists already"),
  });
  expect(readFileSync(join(folder, "copy.json"), "utf8")).toContain("Goppa");
});
