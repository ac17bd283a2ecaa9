import { pathToFileURL } from "node:url";
import * as builtIn from "../blocks/index.js";
import { Catalog, definePlugin, type Plugin, pluginsIn } from "../runtime/block/catalog.js";
import type { Definition } from "../runtime/block/definition.js";
import { isDefinition } from "../runtime/block/definition.js";
import { importPlugin } from "../runtime/block/plugin-loader.js";
import { Graph } from "../runtime/graph/graph.js";
import type { Selection } from "../runtime/graph/selection.js";
import { Sources } from "../runtime/graph/sources.js";
import { fail } from "../runtime/input-error.js";
import { BUNDLE_URL } from "../runtime/package.js";
import { digestOf } from "../runtime/text/digest.js";
import type { Json } from "../runtime/text/json-tree.js";
import { warnOfUnknownOptions } from "../runtime/text/options.js";

export interface CatalogOptions {
  /** Paths of modules that export block or resource types. */
  readonly plugins?: readonly string[];
  /** Types defined in this program. Workers cannot load them, so sweeps run in this thread. */
  readonly blocks?: readonly Definition[];
}

export interface GraphOptions extends Selection, CatalogOptions {}

/** The built-in types, and the user's. */
export async function loadCatalog({ plugins = [], blocks = [] }: CatalogOptions = {}): Promise<Catalog> {
  const urls = [...new Set(plugins.map((path) => pathToFileURL(path).href))];
  const imported = await Promise.all(urls.map(importPlugin));
  return new Catalog(
    [{ modules: pluginsIn(builtIn) }, ...imported, ...blocks.map(definedHere)],
    blocks.length === 0 ? [BUNDLE_URL, ...urls] : undefined,
  );
}

function definedHere(definition: Definition): Plugin {
  if (!isDefinition(definition))
    fail(
      undefined,
      '"blocks" takes what defineBlock and defineResource return; put a service in a file, and name that under "plugins"',
    );
  const code = Object.values(definition).filter((member) => typeof member === "function");
  return { modules: [definePlugin(definition)], origin: { digest: digestOf(code.join()) } };
}

/** Reads and checks a graph file, or the shipped graph of that name. Rejects with an InputError if it is wrong. */
export async function loadGraph(nameOrPath: string, options: GraphOptions = {}): Promise<Graph> {
  return checked(Sources.open(nameOrPath), options);
}

/** The same for a graph given as an object. */
export async function buildGraph(document: object, options: GraphOptions = {}): Promise<Graph> {
  return checked(Sources.fromBundle({ entry: "graph", files: { graph: document as Json } }), options);
}

async function checked(sources: Sources, options: GraphOptions): Promise<Graph> {
  warnOfUnknownOptions(
    "loading a graph",
    options,
    ["variants", "set", "patches", "plugins", "blocks"],
    "give it to sweep instead",
  );
  const graph = new Graph(await loadCatalog(options), sources, options);
  void graph.plan;
  return graph;
}
