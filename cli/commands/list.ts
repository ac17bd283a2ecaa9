import { allDescriptions } from "../../analysis/descriptions.js";
import { loadCatalog } from "../../analysis/load-graph.js";
import { indented, table } from "../format/table.js";
import type { PluginFlags } from "../options.js";
import { print, printJson } from "../output.js";

export default async function list({ plugin, json }: PluginFlags): Promise<void> {
  const descriptions = allDescriptions(await loadCatalog({ plugins: plugin }));
  const groups = [...new Set(descriptions.map(({ category }) => category))].map((category) => ({
    heading: category === "study" ? "studies" : `${category}s`,
    members: descriptions
      .filter((description) => description.category === category)
      .map(({ type, summary }) => ({ type, summary })),
  }));
  if (json) return printJson(Object.fromEntries(groups.map(({ heading, members }) => [heading, members])));
  const lines = groups.flatMap(({ heading, members }) => [
    heading,
    ...indented(table(members.map(Object.values))),
    "",
  ]);
  await print([...lines, '"linkflow describe <name>" tells more of any of these.'].join("\n"));
}
