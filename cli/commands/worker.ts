import { firstValueFrom } from "rxjs";
import { startWorker } from "../../analysis/queue.js";
import { interruptions } from "../interruptions.js";

export default async function worker({
  queue,
  workers,
  plugin,
}: {
  queue: string;
  workers?: number;
  plugin?: string[];
}): Promise<void> {
  const stop = await startWorker(queue, { plugins: plugin, workers, notify: console.error });
  await firstValueFrom(interruptions());
  await stop();
}
