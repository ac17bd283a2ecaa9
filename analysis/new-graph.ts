import { existsSync } from "node:fs";
import { dirname, relative, resolve, sep } from "node:path";
import { Sources } from "../runtime/graph/sources.js";
import { fail } from "../runtime/input-error.js";
import { packagePath } from "../runtime/package.js";
import { readText } from "../runtime/text/read-text.js";
import { requireWritable, writeAtomically } from "../runtime/text/write-file.js";
/** Starts a graph file as a copy of a shipped graph, or of another file. */
export function newGraph(file: string, from = "rs-link"): void {
  if (existsSync(file)) fail({ file }, "this file exists already; choose another name");
  const sources = Sources.open(from, { file: "--from" });
  sources.read(sources.entry);
  requireWritable(file, "new", [".json"]);

  const pathFromFile = (path: string): string =>
    JSON.stringify(relative(dirname(resolve(file)), path).replaceAll(sep, "/"));
  const original = sources.pathOf(sources.entry);
  const text = readText(original);
  const schema = `\n  "$schema": ${pathFromFile(packagePath("dist/graph.schema.json"))},`;
  // A copy in another folder would lose the files that the original names, so it extends the original instead.
  const losesFiles = dirname(original) !== dirname(resolve(file)) && /(?<!schema)\.json"|"file"\s*:/.test(text);
  const copy = losesFiles ? `{\n  "version": 1,\n  "extends": ${pathFromFile(original)}\n}\n` : text;
  writeAtomically(file, copy.includes('"$schema"') ? copy : copy.replace(/^\{/m, () => `{${schema}`));
}
