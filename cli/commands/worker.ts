import { firstValueFrom } from "rxjs";
import { serveQueue } from "../../runtime/queue/queue-worker.js";
import { interruptions } from "../interruptions.js";
import { loadCatalog } from "../load-graph.js";

export default async function worker({
  queue,
  workers,
  plugin,
}: {
  queue: string;
  workers?: number;
  plugin?: string[];
}): Promise<void> {
  const stop = await serveQueue(queue, await loadCatalog({ plugins: plugin }), console.error, workers);
  await firstValueFrom(interruptions());
  await stop();
}
