import { Sources } from "../../runtime/graph/sources.js";
import { fail } from "../../runtime/input-error.js";
import { suggest } from "../../runtime/text/phrases.js";
import { allDescriptions, type Description, describeFile } from "../descriptions.js";
import { indented, table } from "../format/table.js";
import { loadCatalog } from "../load-graph.js";
import type { PluginFlags } from "../options.js";
import { print, printJson } from "../output.js";

export default async function describe(name: string, { plugin, json }: PluginFlags): Promise<void> {
  const known = allDescriptions(await loadCatalog({ plugins: plugin }));
  const description = name.endsWith(".json")
    ? describeFile(Sources.open(name))
    : known.find(({ type }) => type === name);
  if (!description)
    fail(
      undefined,
      `nothing is named "${name}"; ${suggest(
        name,
        known.map(({ type }) => type),
      )}`,
    );
  await (json ? printJson(description) : print(lines(description).join("\n")));
}

function lines({ type, category, summary, remark, sections }: Description): string[] {
  const details = Object.entries(sections).flatMap(([heading, items]) => {
    const rows = items.flatMap(({ name, value, description }) =>
      value && description
        ? [
            [name, description],
            ["", `(${value})`],
          ]
        : [[name, value || description]],
    );
    return items.length > 0 ? ["", heading, ...indented(table(rows))] : [];
  });
  return [`${type} (${category}): ${summary}`, ...(remark ? [remark] : []), ...details];
}
