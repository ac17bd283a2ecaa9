// Bundles the editor's page, and the command line with its workers. Loading the libraries' many files one by
// one would take most of a short command's time. Programs that import linkflow get the plain modules in dist/.
import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { build } from "esbuild";

const outdir = "dist/bundle";
rmSync(outdir, { recursive: true, force: true });
const { metafile } = await build({
  entryPoints: { main: "cli/main.ts", index: "index.ts", worker: "runtime/sweep/worker.ts" },
  outdir,
  bundle: true,
  splitting: true,
  format: "esm",
  platform: "node",
  target: "node20",
  mainFields: ["module", "main"],
  external: ["vega", "vega-lite", "@resvg/resvg-wasm", "piscina", "bullmq", "ioredis", "libavoid-js"],
  alias: { rxjs: "./node_modules/rxjs/dist/esm/index.js" },
  banner: {
    js: 'import { createRequire as requireFrom } from "node:module"; const require = requireFrom(import.meta.url);',
  },
  metafile: true,
});

const page = await build({
  entryPoints: { page: "editor/page/main.tsx", index: "editor/page/index.html" },
  outdir: "dist/editor/page",
  bundle: true,
  minify: true,
  format: "esm",
  loader: { ".html": "copy" },
  metafile: true,
});

const packages = new Set(
  Object.keys({ ...metafile.inputs, ...page.metafile.inputs }).flatMap(
    (path) => /.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? [],
  ),
);
const holders = new Map();
for (const folder of [...packages].filter(existsSync)) {
  const file = readdirSync(folder).find((name) => /^licen[cs]e/i.test(name));
  const text = file ? readFileSync(`${folder}/${file}`, "utf8") : "See the package's manifest.";
  holders.set(text, [...(holders.get(text) ?? []), folder.replace(/.*node_modules\//, "")]);
}
writeFileSync(
  "dist/LICENSES.txt",
  [...holders].map(([text, names]) => `== ${names.join(", ")}\n\n${text}\n`).join("\n"),
);
