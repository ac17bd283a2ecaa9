// BullMQ and its Redis client take long to load, so they wait until they are asked for.

import type { QueueOptions } from "../runtime/queue/queue-executor.js";
import type { ExecutionOptions } from "../runtime/sweep/sweep.js";
import { type CatalogOptions, loadCatalog } from "./load-graph.js";

/** For a sweep's option `executor`: gives its chunks to the workers of a Redis. */
export async function connectQueue(
  url: string,
  options: QueueOptions = {},
): Promise<NonNullable<ExecutionOptions["executor"]>> {
  return (await import("../runtime/queue/queue-executor.js")).queueExecutor(url, options);
}

/** Serves every run on a Redis, until the returned function is called. */
export async function startWorker(
  url: string,
  {
    workers,
    notify = () => {},
    ...types
  }: CatalogOptions & Pick<QueueOptions, "notify"> & { readonly workers?: number } = {},
): Promise<() => Promise<void>> {
  return (await import("../runtime/queue/queue-worker.js")).serveQueue(
    url,
    await loadCatalog(types),
    notify,
    workers,
  );
}
