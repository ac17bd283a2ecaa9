// Redraws the gallery from the graphs and studies that its page names. Run it as npm run gallery.
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";

const page = readFileSync("docs/gallery.md", "utf8");
const linkflow = (...args) =>
  execFileSync(process.execPath, ["dist/bundle/main.js", ...args], { stdio: "inherit" });

for (const [, graph] of page.matchAll(/^## \[(.*?)\]/gm))
  linkflow("draw", graph, "--out", `docs/gallery/${graph}.svg`);
for (const [, study] of page.matchAll(/^ {4}linkflow study (.*)/gm))
  linkflow("study", study, "--strict", "--plot", `docs/gallery/${study}.svg`);
