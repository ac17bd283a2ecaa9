import type { Graph } from "../../runtime/graph/graph.js";
import { isWithin, writtenId } from "../../runtime/graph/netlist.js";
import { linksIn } from "../../runtime/graph/stages.js";
import { fail } from "../../runtime/input-error.js";
import { suggest } from "../../runtime/text/phrases.js";
import { requireWritable, writeAtomically } from "../../runtime/text/write-file.js";
import { type Diagram, diagramOf, networkDiagram } from "./diagram.js";
import { toSvg } from "./svg-form.js";
import { toDot, toMermaid } from "./text-forms.js";

const FORMS = { svg: toSvg, mermaid: toMermaid, dot: toDot };

export interface DrawOptions {
  readonly format?: keyof typeof FORMS;
  /** The parts whose inside is shown, or true for all. By default those that hold several radio links. */
  readonly open?: true | readonly string[];
  /** Draws the stations and their radio links, in place of the blocks. */
  readonly network?: boolean;
  /** A file to write the same text to. */
  readonly out?: string;
}

/** A graph's blocks and wires, as SVG by default. */
export function draw(graph: Graph, options: DrawOptions = {}): string {
  const { out, format = out?.endsWith(".dot") ? "dot" : out?.endsWith(".mmd") ? "mermaid" : "svg" } = options;
  if (out) requireWritable(out, "out", [".svg", ".mmd", ".dot"]);
  const text = FORMS[format](graphDiagram(graph, options));
  if (out) writeAtomically(out, `${text}\n`);
  return text;
}

export function graphDiagram(graph: Graph, { open, network }: DrawOptions = {}): Diagram {
  if (network) return networkDiagram(graph);
  const [{ plan }, links] = [graph, linksIn(graph.plan)];
  const parts = [...plan.netlist.instances.values()]
    .filter(({ role }) => role === "part")
    .map(({ id }) => writtenId(plan.netlist, id));
  const chosen =
    open === true
      ? parts
      : (open ?? parts.filter((part) => links.filter(({ name }) => name.startsWith(`${part}.`)).length > 1));
  const unknown = chosen.find((id) => !parts.includes(id));
  if (unknown !== undefined)
    fail({ file: `--open ${unknown}` }, `there is no such part; ${suggest(unknown, parts)}`);
  return diagramOf(graph, (part) => chosen.some((id) => isWithin(id, part)));
}
