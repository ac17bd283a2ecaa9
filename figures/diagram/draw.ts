import type { Graph } from "../../runtime/graph/graph.js";
import { fail } from "../../runtime/input-error.js";
import { suggest } from "../../runtime/text/phrases.js";
import { type Diagram, diagramOf } from "./diagram.js";
import { toSvg } from "./svg-form.js";
import { toDot, toMermaid } from "./text-forms.js";

const FORMS = { svg: toSvg, mermaid: toMermaid, dot: toDot };

export interface DrawOptions {
  readonly format?: keyof typeof FORMS;
  /** The parts whose inside is shown, or true for all. */
  readonly open?: true | readonly string[];
}

/** A graph's blocks and wires, as SVG by default. */
export function draw(graph: Graph, options: DrawOptions = {}): string {
  return FORMS[options.format ?? "svg"](graphDiagram(graph, options));
}

export function graphDiagram({ plan, title }: Graph, { open = [] }: DrawOptions = {}): Diagram {
  const parts = [...plan.netlist.instances.values()].filter(({ role }) => role === "part").map(({ id }) => id);
  const chosen = open === true ? parts : open;
  const unknown = chosen.find((id) => !parts.includes(id));
  if (unknown !== undefined)
    fail({ file: `--open ${unknown}` }, `there is no such part; ${suggest(unknown, parts)}`);
  return diagramOf(plan, title, (part) => chosen.some((id) => `${id}.`.startsWith(`${part}.`)));
}
