import type { Description } from "../../analysis/descriptions.js";

const HEADINGS = { block: "Blocks", resource: "Resources", part: "Parts" };
const SINGULAR: Record<string, string> = { properties: "property" };

/** docs/reference.md */
export function referencePage(descriptions: readonly Description[]): string {
  const chapters = Object.entries(HEADINGS).flatMap(([category, heading]) => [
    `## ${heading}`,
    ...descriptions.filter((description) => description.category === category).flatMap(entry),
  ]);
  const preface =
    "`npm run docs` writes this page from the definitions; `linkflow describe <type>` prints the same.";
  return `${["# Reference", preface, ...chapters].join("\n\n")}\n`;
}

function entry({ type, summary, sections }: Description): string[] {
  const escaped = (cell: string): string => cell.replaceAll("|", "\\|");
  const rows = Object.entries(sections).flatMap(([section, items]) =>
    items.map(({ name, value, description }) => [
      SINGULAR[section] ?? section.slice(0, -1),
      `\`${name}\``,
      value,
      description,
    ]),
  );
  const lines = [["", "Name", "Takes", "Meaning"], ["---", "---", "---", "---"], ...rows].map(
    (row) => `| ${row.map(escaped).join(" | ")} |`,
  );
  return [`### ${type}`, summary, lines.join("\n")];
}
