import { type CatalogOptions, loadCatalog } from "../../analysis/load-graph.js";
import { DEFAULT_SEED } from "../../runtime/engine/frame.js";
import type { Selection } from "../../runtime/graph/selection.js";
import { GraphFile } from "./graph-file.js";
import { routesFor } from "./routes.js";
import { serveEditor } from "./server.js";
export interface EditorOptions extends Pick<Selection, "variants" | "set">, CatalogOptions {
  readonly seed?: number;
  /** On 127.0.0.1; any free one by default. */
  readonly port?: number;
}

/** Serves the editor for a graph file, which need not exist yet, or for a shipped graph. */
export async function openEditor(
  nameOrPath: string,
  options: EditorOptions = {},
): Promise<{ url: string; close(): void }> {
  const { variants = [], set = {}, seed = DEFAULT_SEED, port = 0, plugins = [] } = options;
  const file = new GraphFile(nameOrPath, await loadCatalog(options));
  const { server, url } = await serveEditor(routesFor(file, { variants, set, seed }, plugins), port);
  return { url, close: () => server.close().closeAllConnections() };
}
