import { availableParallelism, hostname } from "node:os";
import { Worker } from "bullmq";
import type { Redis } from "ioredis";
import type { Catalog } from "../block/catalog.js";
import { RELEASE } from "../package.js";
import type { ChunkOutcome } from "../sweep/chunk-runner.js";
import { type Executor, localExecutor } from "../sweep/executor.js";
import { listed, messageOf } from "../text/phrases.js";
import { briefly, type Notify, parseMessage, QueueAddress } from "./connection.js";
import { ANNOUNCE_MS, type Announcement, KEY_PREFIX, type Parcel, type Reply } from "./protocol.js";

/** A parcel whose worker has been silent this long goes to another. Chunks run in threads, so a busy worker is not silent. */
const LOCK_MS = 4000;
const FORGOTTEN_MS = 5 * ANNOUNCE_MS;

interface Engagement {
  heardAt: number;
  leave(): Promise<unknown>;
}

/** Serves every run that is announced on a queue, until the returned function is called. */
export async function serveQueue(
  url: string,
  catalog: Catalog,
  notify: Notify,
  threads = availableParallelism(),
): Promise<() => Promise<void>> {
  const address = new QueueAddress(url);
  const redis = await address.connect();
  const listener = redis.duplicate().on("error", () => {});
  const worker = `${hostname()}/${process.pid}`;
  const runs = new Map<string, Engagement>();

  const leave = async (run: string): Promise<void> => {
    const engagement = runs.get(run);
    runs.delete(run);
    await engagement?.leave();
    await briefly(address.clearEnded(redis, run));
  };
  const hear = (announcement?: Announcement): void => {
    if (typeof announcement?.run !== "string" || !/^[\w-]+$/.test(announcement.run)) return;
    const { run, hasEnded } = announcement;
    if (hasEnded) return void leave(run);
    const reply = (message: Reply): Promise<unknown> =>
      redis.publish(address.channel(run), JSON.stringify(message)).catch(() => {});
    const why = objectionTo(announcement, catalog);
    if (!runs.has(run)) notify(why ? `Cannot take run ${run}: ${why}.` : `Joined run ${run}.`);
    const engagement = runs.get(run) ?? {
      heardAt: 0,
      leave: why ? async () => {} : work(run, redis, catalog, threads, reply),
    };
    engagement.heardAt = performance.now();
    runs.set(run, engagement);
    void reply(why ? { kind: "refused", worker, why } : { kind: "ready", worker, slots: 2 * threads });
  };
  const timer = setInterval(() => {
    for (const [run, { heardAt }] of runs) if (performance.now() - heardAt > FORGOTTEN_MS) void leave(run);
  }, ANNOUNCE_MS);

  await address.clearEnded(redis);
  await listener.on("message", (_, text) => hear(parseMessage(text))).subscribe(address.channel());
  notify(`Serving ${address.name} as ${worker}, with ${threads} threads.`);
  return async () => {
    clearInterval(timer);
    listener.disconnect();
    await Promise.all([...runs.keys()].map(leave));
    redis.disconnect();
  };
}

function objectionTo({ release, types }: Announcement, catalog: Catalog): string | undefined {
  if (release !== RELEASE)
    return `the worker has release ${RELEASE} and the run ${release}; install the same one on both`;
  const missing = types.filter((type) => !catalog.find(type));
  return missing.length > 0
    ? `the worker lacks the type ${listed(missing, "and")}; start it with the run's --plugin`
    : undefined;
}

/** Takes one run's parcels, and returns the function that stops doing so. */
function work(
  run: string,
  redis: Redis,
  catalog: Catalog,
  threads: number,
  reply: (message: Reply) => Promise<unknown>,
): () => Promise<unknown> {
  let executor: Executor | undefined;
  let hasLeft = false;
  const process = async ({ id = "", data: { job, chunks } }: { id?: string; data: Parcel }): Promise<void> => {
    if (hasLeft) return;
    executor ??= localExecutor(catalog, job, threads);
    const started = performance.now();
    const outcomes: ChunkOutcome[] = [];
    for (const chunk of chunks)
      outcomes.push(await executor.run(chunk).catch((error) => ({ failure: messageOf(error) })));
    // Two parcels share each thread.
    if (!hasLeft)
      await reply({ kind: "done", parcel: id, outcomes, seconds: (performance.now() - started) / 2000 });
  };
  const worker = new Worker<Parcel>(run, process, {
    connection: redis,
    prefix: KEY_PREFIX,
    concurrency: 2 * threads,
    lockDuration: LOCK_MS,
    stalledInterval: LOCK_MS / 4,
    maxStalledCount: Number.MAX_SAFE_INTEGER,
    runRetryDelay: ANNOUNCE_MS,
    drainDelay: 1,
  }).on("error", () => {});
  return () => {
    hasLeft = true;
    executor?.close();
    return briefly(worker.close(true));
  };
}
