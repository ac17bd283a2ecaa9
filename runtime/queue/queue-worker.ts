import { availableParallelism, hostname } from "node:os";
import { Worker } from "bullmq";
import type { Redis } from "ioredis";
import type { Catalog } from "../block/catalog.js";
import { LIMITS } from "../limits.js";
import { RELEASE } from "../package.js";
import type { ChunkOutcome } from "../sweep/chunk-runner.js";
import { type Executor, localExecutor, requireThreads } from "../sweep/executor.js";
import { listed, messageOf } from "../text/phrases.js";
import { briefly, isRefusal, type Notify, parseMessage, QueueAddress } from "./connection.js";
import { DataCopies, DataMissing } from "./data-files.js";
import { ANNOUNCE_MS, type Announcement, KEY_PREFIX, type Parcel, type Reply } from "./protocol.js";

/** A parcel whose worker has been silent this long goes to another. Chunks run in threads, so a busy worker is not silent. */
const LOCK_MS = 4000;
const FORGOTTEN_MS = 5 * ANNOUNCE_MS;
const LONGEST_PAUSE_MS = 30_000;

/** One run, as a worker sees it. */
interface Engagement {
  heardAt: number;
  /** Stops taking its parcels. Absent while none are taken. */
  leave?: () => Promise<unknown>;
  /** After Redis has refused a command: why, and when to try again. Each pause is twice the last. */
  refusal?: { readonly why: string; readonly pause: number; readonly until: number };
}

/** Serves every run that is announced on a queue, until the returned function is called. */
export async function serveQueue(
  url: string,
  catalog: Catalog,
  notify: Notify,
  threads = Math.min(LIMITS.workers, availableParallelism()),
): Promise<() => Promise<void>> {
  requireThreads(threads);
  const address = new QueueAddress(url);
  const redis = await address.connect();
  const worker = `${hostname()}/${process.pid}`;
  const runs = new Map<string, Engagement>();
  const inHand = new Set<object>();

  const leave = async (run: string): Promise<void> => {
    const engagement = runs.get(run);
    runs.delete(run);
    await engagement?.leave?.();
    await briefly(address.clearEnded(redis, run));
  };
  const pause = (engagement: Engagement, error: unknown): void => {
    if (!engagement.leave || !isRefusal(error)) return;
    const [why, length] = [
      `it ${address.explain(error)}`,
      Math.min(LONGEST_PAUSE_MS, 2 * (engagement.refusal?.pause ?? ANNOUNCE_MS)),
    ];
    if (engagement.refusal?.why !== why) notify(`Pausing, since ${why}.`);
    void engagement.leave();
    engagement.leave = undefined;
    engagement.refusal = { why, pause: length, until: performance.now() + length };
  };
  const hear = (announcement?: Announcement): void => {
    if (typeof announcement?.run !== "string" || !/^[\w-]+$/.test(announcement.run)) return;
    const { run, hasEnded } = announcement;
    if (hasEnded) return void leave(run);
    const reply = (message: Reply): Promise<unknown> =>
      redis.publish(address.channel(run), JSON.stringify(message)).catch(() => {});
    const engagement = runs.get(run) ?? { heardAt: 0 };
    engagement.heardAt = performance.now();
    const why =
      objectionTo(announcement, catalog) ??
      (engagement.heardAt < (engagement.refusal?.until ?? 0) ? engagement.refusal?.why : undefined);
    if (!runs.has(run)) notify(why ? `Cannot take run ${run}: ${why}.` : `Joined run ${run}.`);
    runs.set(run, engagement);
    if (!why)
      engagement.leave ??= work({
        run,
        redis,
        catalog,
        threads,
        inHand,
        reply,
        onError: (error) => pause(engagement, error),
      });
    void reply(
      why
        ? { kind: "refused", worker, why }
        : { kind: "ready", worker, slots: 2 * threads, isBusy: inHand.size > 0 },
    );
  };

  const listener = await address.listen(redis, "", (text) => hear(parseMessage(text)));
  const timer = setInterval(() => {
    for (const [run, { heardAt }] of runs) if (performance.now() - heardAt > FORGOTTEN_MS) void leave(run);
  }, ANNOUNCE_MS);
  await briefly(address.clearEnded(redis));
  notify(`Serving ${address.name} as ${worker}, with ${threads} threads.`);
  return async () => {
    clearInterval(timer);
    listener.disconnect();
    await Promise.all([...runs.keys()].map(leave));
    redis.disconnect();
  };
}

function objectionTo({ release, plugins }: Announcement, catalog: Catalog): string | undefined {
  if (release !== RELEASE)
    return `the worker has release ${RELEASE} and the run ${release}; install the same one on both`;
  const needed = Array.isArray(plugins) ? plugins : [];
  const missing = new Set(
    needed.map(({ usedBy }) => usedBy).filter((type) => !catalog.find(type) && !catalog.originOf(type)),
  );
  if (missing.size > 0)
    return `the worker lacks the type ${listed(missing, "and")}; start it with the run's --plugin`;
  const other = needed.find(({ usedBy, digest }) => catalog.originOf(usedBy)?.digest !== digest);
  return (
    other &&
    `the plugin ${other.path ?? other.usedBy}, or a file that it imports, is not the same on the worker; start the worker again with the run's copy`
  );
}

interface Assignment {
  readonly run: string;
  readonly redis: Redis;
  readonly catalog: Catalog;
  readonly threads: number;
  /** The parcels being worked on, of all runs. */
  readonly inHand: Set<object>;
  reply(message: Reply): Promise<unknown>;
  onError(error: unknown): void;
}

/** Takes one run's parcels, and returns the function that stops doing so. */
function work({ run, redis, catalog, threads, inHand, reply, onError }: Assignment): () => Promise<unknown> {
  const copies = new DataCopies(run);
  let executor: Promise<Executor> | undefined;
  let hasLeft = false;
  const start = async ({ job, data = [] }: Parcel): Promise<Executor> => {
    const paths = await copies.fetch(redis, data);
    return localExecutor(catalog, { ...job, data: job.graphs.map((_, graph) => paths[graph] ?? {}) }, threads);
  };
  const process = async ({ id = "", data: parcel }: { id?: string; data: Parcel }): Promise<void> => {
    if (hasLeft) return;
    inHand.add(parcel);
    try {
      executor ??= start(parcel);
      const started = performance.now();
      const outcomes: ChunkOutcome[] = [];
      for (const chunk of parcel.chunks)
        outcomes.push(await executor.then((ready) => ready.run(chunk)).catch(failureOf));
      // Two parcels share each thread.
      if (!hasLeft)
        await reply({ kind: "done", parcel: id, outcomes, seconds: (performance.now() - started) / 2000 });
    } catch {
      // The run sends the data and the parcel again.
      executor = undefined;
    } finally {
      inHand.delete(parcel);
    }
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
  }).on("error", onError);
  return async () => {
    hasLeft = true;
    const closed = worker.close(true);
    await briefly(Promise.all([closed, executor?.then((ready) => ready.close())]));
    copies.remove();
  };
}

function failureOf(error: unknown): ChunkOutcome {
  if (error instanceof DataMissing) throw error;
  return { failure: messageOf(error) };
}
