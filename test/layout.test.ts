import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, posix } from "node:path";
import graphlib from "graphlib";
import { expect, test } from "vitest";
import { allDescriptions } from "../analysis/descriptions.js";
import { loadCatalog } from "../analysis/load-graph.js";
import { referencePage } from "../cli/format/reference-page.js";
import { ROOT } from "./support/running.js";

const LAYERS = ["math", "runtime", "blocks", "analysis", "figures", "editor", "cli"];

const stem = (path) => path.replace(/\.(tsx?|js)$/, "");

/** Every source file with what it imports, types and imports on demand included. */
const imports = new Map(
  LAYERS.flatMap((layer) =>
    readdirSync(join(ROOT, layer), { recursive: true }).map((file) => posix.join(layer, file)),
  )
    .filter((file) => /\.tsx?$/.test(file))
    .map((file) => {
      const targets = readFileSync(join(ROOT, file), "utf8").matchAll(
        /(?:^(?:import|export|\}).* from |import\()"([^"]*)"/gm,
      );
      return [
        stem(file),
        Array.from(targets, ([, target]) =>
          target.startsWith(".") ? stem(posix.join(dirname(file), target)) : target,
        ),
      ];
    }),
);

test.each(LAYERS)("%s imports only from itself and the layers before it", (layer) => {
  const reached = new Set(
    [...imports].flatMap(([file, targets]) =>
      file.startsWith(`${layer}/`) ? targets.map((target) => target.split("/")[0]) : [],
    ),
  );
  const forbidden = [
    ...LAYERS.slice(LAYERS.indexOf(layer) + 1),
    "index",
    "test",
    ...(layer === "math" ? ["rxjs", "node:fs"] : []),
  ];
  expect(reached).toContain(layer);
  expect(forbidden.filter((target) => reached.has(target))).toEqual([]);
});

test("no files import each other in a circle", () => {
  const graph = new graphlib.Graph();
  for (const [file, targets] of imports) for (const target of targets) graph.setEdge(file, target);
  expect(graph.hasEdge("runtime/graph/scope", "runtime/graph/document")).toBe(true);
  expect(graphlib.alg.findCycles(graph)).toEqual([]);
});

test("docs/reference.md is what `npm run docs` writes", async () => {
  expect(readFileSync(join(ROOT, "docs/reference.md"), "utf8")).toBe(
    referencePage(allDescriptions(await loadCatalog())),
  );
});
