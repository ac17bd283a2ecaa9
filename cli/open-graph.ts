import { loadCatalog } from "../analysis/load-graph.js";
import { Graph } from "../runtime/graph/graph.js";
import { Sources } from "../runtime/graph/sources.js";
import type { GraphFlags } from "./options.js";

/** The graph that a command line names. It is not yet checked, since a sweep may replace some of its values. */
export async function openGraph(nameOrPath: string, { variant, set, plugin }: GraphFlags): Promise<Graph> {
  return new Graph(
    await loadCatalog({ plugins: plugin }),
    nameOrPath === "-" ? Sources.piped() : Sources.open(nameOrPath),
    {
      variants: variant,
      set,
    },
  );
}
