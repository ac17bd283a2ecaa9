import { extname } from "node:path";
import { fail } from "../../runtime/input-error.js";
import { warningsOf } from "../../runtime/sweep/warnings.js";
import { suggest } from "../../runtime/text/phrases.js";
import { requireWritable } from "../../runtime/text/write-file.js";
import { diagramOf } from "../diagram/diagram.js";
import { toSvg } from "../diagram/svg-form.js";
import { toDot, toMermaid } from "../diagram/text-forms.js";
import { openGraph } from "../open-graph.js";
import type { GraphFlags } from "../options.js";
import { print, printJson } from "../output.js";
import { writeOutput } from "../plot/write-plot.js";
import { warn } from "../warn.js";

const FORMS = { svg: toSvg, mermaid: toMermaid, dot: toDot };
const EXTENSIONS: Record<string, keyof typeof FORMS> = {
  ".svg": "svg",
  ".png": "svg",
  ".mmd": "mermaid",
  ".dot": "dot",
  ".gv": "dot",
};

interface DrawFlags extends GraphFlags {
  readonly format?: keyof typeof FORMS;
  readonly out?: string;
  readonly open?: true | string[];
}

export default async function draw(nameOrPath: string, flags: DrawFlags): Promise<void> {
  const { format, out, open = [] } = flags;
  const graph = await openGraph(nameOrPath, flags);
  const { plan, title } = graph;
  warn(warningsOf(graph), flags);
  const parts = [...plan.netlist.instances.values()].filter(({ role }) => role === "part").map(({ id }) => id);
  const chosen = open === true ? parts : open;
  const unknown = chosen.find((id) => !parts.includes(id));
  if (unknown !== undefined)
    fail({ file: `--open ${unknown}` }, `there is no such part; ${suggest(unknown, parts)}`);

  const diagram = diagramOf(plan, title, (part) => chosen.some((id) => `${id}.`.startsWith(`${part}.`)));
  if (flags.json) return printJson(diagram);
  if (!out) return print(FORMS[format ?? "svg"](diagram));
  requireWritable(out, "--out", format ? undefined : Object.keys(EXTENSIONS));
  await writeOutput(`${FORMS[format ?? EXTENSIONS[extname(out).toLowerCase()]](diagram)}\n`, out);
}
