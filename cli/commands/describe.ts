import { type Description, describe as descriptionOf } from "../../analysis/descriptions.js";
import { indented, table } from "../format/table.js";
import type { PluginFlags } from "../options.js";
import { print, printJson } from "../output.js";

export default async function describe(name: string, { plugin, json }: PluginFlags): Promise<void> {
  const description = await descriptionOf(name, { plugins: plugin });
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
