import { type CatalogOptions, loadCatalog } from "../../analysis/load-graph.js";
import { DEFAULT_SEED } from "../../runtime/engine/frame.js";
import type { Selection } from "../../runtime/graph/selection.js";
import { GraphFile } from "./graph-file.js";
import { routesFor } from "./routes.js";
import { serveEditor } from "./server.js";

export interface EditorOptions extends Pick<Selection, "variants" | "set">, CatalogOptions {
  readonly seed?: number;
  /** On 127.0.0.1; by default one that is always the same for the file, or else any free one. */
  readonly port?: number;
}

/** Serves the editor for a graph file, which need not exist yet, or for a shipped graph. */
export async function openEditor(
  nameOrPath: string,
  options: EditorOptions = {},
): Promise<{ url: string; close(): void }> {
  const { variants = [], set = {}, seed = DEFAULT_SEED, port, plugins = [] } = options;
  const file = new GraphFile(nameOrPath, await loadCatalog(options));
  const routes = routesFor(file, { variants, set, seed }, plugins);
  // A browser keeps its drafts by port, so the same one brings them back after a restart.
  const usual = 20_000 + (Number.parseInt(file.id.slice(0, 6), 16) % 10_000);
  const { server, url } = await (port === undefined
    ? serveEditor(routes, usual).catch(() => serveEditor(routes, 0))
    : serveEditor(routes, port));
  return { url, close: () => server.close().closeAllConnections() };
}
