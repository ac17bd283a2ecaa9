import { availableParallelism } from "node:os";
import { lazy } from "../../math/lazy.js";
import type { Catalog } from "../block/catalog.js";
import { finishInTurns } from "../engine/turns.js";
import { fail } from "../input-error.js";
import { LIMITS } from "../limits.js";
import { packageUrl } from "../package.js";
import { type Chunk, type ChunkOutcome, chunkRunner, type Job } from "./chunk-runner.js";

/** Somewhere to run chunks. */
export interface Executor {
  /** How many chunks to keep in hand. */
  readonly window: number;
  run(chunk: Chunk): Promise<ChunkOutcome>;
  /** Stops at once; chunks in hand are dropped. */
  close(): void;
}

/** One thread for each core by default; 0 runs in this thread, as blocks that are in no plugin file must. */
export function localExecutor(catalog: Catalog, job: Job, workers?: number): Executor {
  const { moduleUrls } = catalog;
  const threads = workers ?? (moduleUrls ? Math.min(LIMITS.workers, availableParallelism()) : 0);
  requireThreads(threads);
  if (threads === 0) return inThisThread(catalog, job);
  if (!moduleUrls)
    fail(
      undefined,
      'workers cannot load the types given as "blocks"; put them in a file under "plugins", or set workers to 0',
    );
  return inThreads(moduleUrls, job, threads);
}

export function requireThreads(threads: number): void {
  if (!Number.isInteger(threads) || threads < 0 || threads > LIMITS.workers)
    fail(undefined, `workers cannot be ${threads}; use a whole number from 0 to ${LIMITS.workers}`);
}

function inThisThread(catalog: Catalog, job: Job): Executor {
  const run = chunkRunner(catalog, job);
  const closing = new AbortController();
  let last: Promise<unknown> = Promise.resolve();
  return {
    window: 1,
    run: (chunk) => {
      // Chunks share their pipelines, so each waits for the one before it.
      last = last.then(
        async () => (await finishInTurns(run(chunk), closing.signal)) ?? Promise.reject(closing.signal.reason),
      );
      return last as Promise<ChunkOutcome>;
    },
    close: () => closing.abort(),
  };
}

function inThreads(moduleUrls: readonly string[], job: Job, threads: number): Executor {
  let isStarted = false;
  const pool = lazy(async () => {
    isStarted = true;
    const { Piscina } = await import("piscina");
    const started = new Piscina<Chunk, ChunkOutcome>({
      filename: packageUrl("dist/bundle/worker.js"),
      workerData: { job, moduleUrls },
      minThreads: threads,
      maxThreads: threads,
      // A worker's next chunk is already waiting when it finishes one.
      concurrentTasksPerWorker: 2,
      // Otherwise a worker never returns to its event loop, and inversify's weak references keep every point alive.
      atomics: "disabled",
      resourceLimits: { maxYoungGenerationSizeMb: 4 },
    });
    // A thread's failure also rejects its chunks, which is where it is reported.
    return started.on("error", () => {});
  });
  return {
    window: 2 * threads,
    run: async (chunk) => (await pool()).run(chunk),
    close: () => void (isStarted && pool().then((started) => started.destroy())),
  };
}
