import { readdirSync, readFileSync } from "node:fs";
import { join, relative, resolve, sep } from "node:path";
import { expect, test } from "vitest";
import { allDescriptions } from "../cli/descriptions.js";
import { referencePage } from "../cli/format/reference-page.js";
import { loadCatalog } from "../cli/load-graph.js";
import { ROOT } from "./support/running.js";

const LAYERS = ["cli", "blocks", "runtime", "math"];

test.each(LAYERS)("%s imports only from itself and the layers below", (layer) => {
  const files = readdirSync(join(ROOT, layer), { recursive: true }).filter((file) => file.endsWith(".ts"));
  const reached = files.flatMap((file) =>
    [...readFileSync(join(ROOT, layer, file), "utf8").matchAll(/from "(\.[^"]*|rxjs|node:fs)"/g)].map(
      ([, target]) =>
        target.startsWith(".")
          ? relative(ROOT, resolve(ROOT, layer, file, "..", target)).split(sep)[0]
          : target,
    ),
  );
  const allowed = [...LAYERS.slice(LAYERS.indexOf(layer)), ...(layer === "math" ? [] : ["rxjs", "node:fs"])];
  expect(reached).toContain(layer);
  expect(reached.filter((target) => !allowed.includes(target))).toEqual([]);
});

test("docs/reference.md is what `npm run docs` writes", async () => {
  expect(readFileSync(join(ROOT, "docs/reference.md"), "utf8")).toBe(
    referencePage(allDescriptions(await loadCatalog())),
  );
});
