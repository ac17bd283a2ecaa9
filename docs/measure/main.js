// Remeasures every table of papers.md, comparisons.md and decoders.md. Run it as npm run measure.
import { readFileSync, writeFileSync } from "node:fs";
import { comparisons } from "./comparisons.js";
import { decoders } from "./decoders.js";
import { papers } from "./papers.js";

const markdown = ([heading, ...rows]) =>
  [heading, heading.map(() => "---"), ...rows].map((cells) => `| ${cells.join(" | ")} |`).join("\n");

for (const [page, measure] of Object.entries({ papers, comparisons, decoders })) {
  const [path, tables] = [`docs/${page}.md`, await measure()];
  const text = readFileSync(path, "utf8").replace(
    /<!-- measured: (.*?) -->\n\n(\|.*\n)*/g,
    (_, name) => `<!-- measured: ${name} -->\n\n${markdown(tables[name])}\n`,
  );
  writeFileSync(path, text);
}
