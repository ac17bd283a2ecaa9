import type { Graph } from "../../runtime/graph/graph.js";
import { fail } from "../../runtime/input-error.js";
import { setValue } from "../../runtime/text/json-edit.js";
import type { Json } from "../../runtime/text/json-tree.js";
import { readText } from "../../runtime/text/read-text.js";
import { requireWritable, writeTextLike } from "../../runtime/text/write-file.js";

/** The patch that gives a resource's parameter a value: through its variable, if it is written as one. */
export function patchFor(
  { document }: Graph,
  resource: string,
  parameter: string,
  value: Json,
): Record<string, Json> {
  const variable = String(document.resources.get(resource)?.members.get(parameter)?.value).replace(
    /^\s*=\s*/,
    "",
  );
  return document.variables.has(variable)
    ? { variables: { [variable]: value } }
    : { resources: { [resource]: { [parameter]: value } } };
}

/** Checks at once that the variant can be saved, and returns the function that adds it to the graph's file. */
export function variantSaver(graph: Graph, name: string): (patch: Json) => void {
  const place = { file: `--save ${name}` };
  if (graph.sources.isShipped)
    fail(
      place,
      `shipped graphs are not changed; make your own with "linkflow new mine.json --from ${graph.name}"`,
    );
  if (graph.document.variants.has(name)) fail(place, "the graph has a variant of this name; choose another");
  const path = graph.sources.pathOf(graph.sources.entry);
  requireWritable(path, "--save");
  return (patch) => {
    writeTextLike(path, setValue(readText(path), ["variants", name], patch));
    console.error(`Added the variant "${name}" to ${path}`);
  };
}
