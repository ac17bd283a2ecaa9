import { firstValueFrom } from "rxjs";
import { GraphFile } from "../editor/graph-file.js";
import { routesFor } from "../editor/routes.js";
import { serveEditor } from "../editor/server.js";
import { interruptions } from "../interruptions.js";
import { loadCatalog } from "../load-graph.js";
import type { GraphFlags } from "../options.js";
import { print } from "../output.js";

export default async function edit(
  nameOrPath: string,
  { plugin, json, port = 0, variant: variants = [], set = {}, seed = 1 }: GraphFlags & { port?: number },
): Promise<void> {
  const file = new GraphFile(nameOrPath, await loadCatalog({ plugins: plugin }));
  const { server, url } = await serveEditor(routesFor(file, { variants, set, seed }, plugin ?? []), port);
  const stopped = firstValueFrom(interruptions());
  await print(json ? JSON.stringify({ url }) : `Open ${url}\nCtrl-C stops the editor.`);
  await stopped;
  server.close().closeAllConnections();
}
