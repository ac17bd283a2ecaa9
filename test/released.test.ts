// What release 0.1.0 offered must keep working. Its names and files in samples/0.1.0 were written by that release.
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { allDescriptions } from "../analysis/descriptions.js";
import { loadCatalog } from "../analysis/load-graph.js";
import { createProgram } from "../cli/program.js";
import { routesFor } from "../editor/server/routes.js";
import * as library from "../index.js";
import { readDocument } from "../runtime/graph/document.js";
import { shippedSources } from "../runtime/graph/sources.js";
import released from "./samples/0.1.0/names.json";
import { folderWith, linkflow, linkflowJson, ROOT } from "./support/running.js";

const SAMPLES = join(ROOT, "test/samples/0.1.0");
const { "export type": types, ...groups } = released;

async function* namesNow() {
  for (const name of Object.keys(library)) yield `export ${name}`;
  const { param, port, shape } = library;
  for (const [name, members] of Object.entries({ param, port, shape }))
    for (const key of Object.keys(members)) yield `export ${name}.${key}`;
  for (const command of createProgram().commands) {
    yield `command ${command.name()}`;
    for (const { long, argChoices = [] } of command.options)
      for (const choice of ["", ...argChoices]) yield `command ${command.name()} ${long} ${choice}`.trim();
  }
  for (const route of routesFor().keys()) yield `route ${route}`;
  const catalog = await loadCatalog();
  for (const { category, type, sections } of allDescriptions(catalog)) {
    yield `${category} ${type}`;
    for (const [section, items] of Object.entries(sections)) {
      for (const { name } of items)
        for (const choice of ["", ...(catalog.find(type)?.params[name]?.schema.enum ?? [])])
          yield `${category} ${type} ${section} ${name} ${choice}`.trim();
    }
    for (const { traits } of Object.values(catalog.find(type)?.params ?? {}))
      yield `${category} ${type} parameters ${traits.formerName}`;
    if (category !== "graph" && category !== "part") continue;
    const sources = shippedSources(category === "part" ? `parts/${type}` : type);
    const document = readDocument(sources.read(sources.entry), sources);
    for (const section of ["blocks", "resources"])
      for (const name of document[section].keys()) yield `${category} ${type} ${section} ${name}`;
  }
}

test("every export, command, flag, route, type, parameter, port, graph, variant and variable is still there", async () => {
  const now = new Set();
  for await (const name of namesNow()) now.add(name);
  const names = Object.entries(groups).flatMap(([group, members]) =>
    members.map((member) => `${group} ${member}`),
  );
  expect(names.length).toBeGreaterThan(1700);
  expect(names.filter((name) => !now.has(name))).toEqual([]);
});

test("every exported type is still there", () => {
  const folder = folderWith({
    "use.mts": `export type { ${types} } from ${JSON.stringify(join(ROOT, "dist/index.js"))};`,
  });
  const flags = "--noEmit --skipLibCheck --module nodenext use.mts".split(" ");
  expect(
    spawnSync(join(ROOT, "node_modules/.bin/tsc"), flags, { cwd: folder, encoding: "utf8" }),
  ).toMatchObject({ status: 0, stdout: "" });
});

test("its results open whole, and can be compared, drawn with theory and exported", () => {
  const file = join(SAMPLES, "results.json");
  const written = JSON.parse(readFileSync(file, "utf8"));
  expect(library.readResults(file)).toMatchObject({ ...written, version: expect.any(Number) });
  const [{ curves }] = linkflowJson(["plot", file, "--theory"], folderWith()).figures;
  expect(curves.slice(0, 2).flatMap(({ marks }) => marks.map(({ y }) => y))).toEqual(
    written.points.map(({ counters }) => counters.total.ber),
  );
  expect(curves.length).toBeGreaterThan(2);
  expect(linkflow(["compare", file, "--target", "1e-2"]).stdout).toMatch(/naive (gains|loses) .* dB/);
  expect(linkflow(["export", file]).stdout.trim().split("\n")).toHaveLength(7);
});

test("its shards merge to the counts that it merged them to", () => {
  const countsOf = ({ points }) =>
    points.map(({ frames, stop, failingFrames, counters }) => [
      frames,
      stop,
      failingFrames,
      Object.values(counters).map(({ berInterval, ...counts }) => counts),
    ]);
  expect(countsOf(linkflowJson("merge shard-1.json shard-2.json", SAMPLES))).toEqual(
    countsOf(library.readResults(join(SAMPLES, "merged.json"))),
  );
});
