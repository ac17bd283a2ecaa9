import { newGraph } from "../../analysis/new-graph.js";
import { commandLine } from "../../runtime/text/command-line.js";
import { print } from "../output.js";

export default async function create(file: string, { from }: { from?: string }): Promise<void> {
  newGraph(file, from);
  await print(`Wrote ${file}. Edit it, then: ${commandLine("check", file, {}, {})}`);
}
