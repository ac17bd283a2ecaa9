import { extname } from "node:path";
import { type DrawOptions, draw, graphDiagram } from "../../figures/diagram/draw.js";
import { warningsOf } from "../../runtime/sweep/warnings.js";
import { requireWritable } from "../../runtime/text/write-file.js";
import { openGraph } from "../open-graph.js";
import type { GraphFlags } from "../options.js";
import { print, printJson } from "../output.js";
import { warn } from "../warn.js";
import { writeOutput } from "../write-output.js";

const EXTENSIONS: Record<string, DrawOptions["format"]> = {
  ".svg": "svg",
  ".png": "svg",
  ".pdf": "svg",
  ".mmd": "mermaid",
  ".dot": "dot",
  ".gv": "dot",
};

export default async function drawGraph(
  nameOrPath: string,
  flags: GraphFlags & DrawOptions & { readonly out?: string },
): Promise<void> {
  const { format, out, open, network } = flags;
  const graph = await openGraph(nameOrPath, flags);
  warn(warningsOf(graph), flags);
  if (flags.json) return printJson(graphDiagram(graph, flags));
  if (!out) return print(draw(graph, flags));
  requireWritable(out, "--out", format ? undefined : Object.keys(EXTENSIONS));
  await writeOutput(
    `${draw(graph, { open, network, format: format ?? EXTENSIONS[extname(out).toLowerCase()] })}\n`,
    out,
  );
}
