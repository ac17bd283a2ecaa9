import { randomUUID } from "node:crypto";
import { Queue } from "bullmq";
import type { Redis } from "ioredis";
import { sum } from "../../math/sequences.js";
import type { Catalog } from "../block/catalog.js";
import { RELEASE } from "../package.js";
import type { Chunk, ChunkOutcome, Job } from "../sweep/chunk-runner.js";
import type { Executor } from "../sweep/executor.js";
import { toJsonText } from "../text/infinity.js";
import { briefly, type Notify, parseMessage, QueueAddress } from "./connection.js";
import { ANNOUNCE_MS, type Announcement, KEY_PREFIX, type Parcel, type Reply } from "./protocol.js";

export interface QueueOptions {
  /** How long to go on without Redis or without a worker. */
  readonly waitSeconds?: number;
  readonly notify?: Notify;
}

interface Ticket {
  readonly chunk: Chunk;
  resolve(outcome: ChunkOutcome): void;
  reject(error: unknown): void;
}

/** Chunks travel together until a parcel holds this much work, so that the queue's own cost is small. */
const PARCEL_SECONDS = 0.25;
const MOST_CHUNKS_IN_PARCEL = 32;
const ABSENT_MS = 3 * ANNOUNCE_MS;

/** Gives a sweep's chunks to `linkflow worker`s. A chunk that is lost is sent again, and one done twice counts once. */
export function queueExecutor(
  url: string,
  options: QueueOptions = {},
): (catalog: Catalog, job: Job) => Executor {
  const address = new QueueAddress(url);
  return (catalog, job) => new QueueExecutor(address, catalog.typesFound, JSON.parse(toJsonText(job)), options);
}

class QueueExecutor implements Executor {
  readonly #run = randomUUID();
  readonly #link: Promise<{ redis: Redis; listener: Redis; queue: Queue<Parcel> }>;
  readonly #workers = new Map<string, { slots: number; seenAt: number }>();
  readonly #told = new Set<string>();
  readonly #parcels = new Map<string, Ticket[]>();
  readonly #timer = setInterval(() => this.#tick(), ANNOUNCE_MS);
  #unsent: Ticket[] = [];
  #parcelsSent = 0;
  #chunksInParcel = 1;
  #servedAt = performance.now();

  constructor(
    readonly address: QueueAddress,
    readonly types: readonly string[],
    readonly job: Job,
    readonly options: QueueOptions,
  ) {
    this.#link = this.#connect();
    this.#tick();
  }

  get window(): number {
    return this.#chunksInParcel * (1 + sum([...this.#workers.values()].map(({ slots }) => slots)));
  }

  run(chunk: Chunk): Promise<ChunkOutcome> {
    return new Promise((resolve, reject) => {
      if (this.#unsent.push({ chunk, resolve, reject }) === 1) setImmediate(() => this.#sendUnsent());
    });
  }

  close(): void {
    clearInterval(this.#timer);
    this.#parcels.clear();
    this.#unsent = [];
    const tidy = async ({
      redis,
      listener,
      queue,
    }: {
      redis: Redis;
      listener: Redis;
      queue: Queue;
    }): Promise<void> => {
      await briefly(
        listener
          .unsubscribe()
          .then(() => this.#announce(redis, true))
          .then(() => this.address.clearEnded(redis)),
      );
      await briefly(queue.close());
      for (const connection of [redis, listener]) connection.disconnect();
    };
    this.#link.then(tidy).catch(() => {});
  }

  async #connect(): Promise<{ redis: Redis; listener: Redis; queue: Queue<Parcel> }> {
    const redis = await this.address.connect();
    const listener = redis.duplicate().on("error", () => {});
    listener.on("message", (_, text) => this.#hear(parseMessage(text)));
    await listener.subscribe(this.address.channel(this.#run));
    const queue = new Queue<Parcel>(this.#run, {
      connection: redis,
      prefix: KEY_PREFIX,
      streams: { events: { maxLen: 10 } },
    });
    return { redis, listener, queue: queue.on("error", () => {}) };
  }

  #announce(redis: Redis, hasEnded = false): Promise<number> {
    const announcement: Announcement = { run: this.#run, release: RELEASE, types: this.types, hasEnded };
    return redis.publish(this.address.channel(), JSON.stringify(announcement));
  }

  #sendUnsent(): void {
    while (this.#unsent.length > 0) {
      const id = `parcel-${this.#parcelsSent++}`;
      this.#parcels.set(id, this.#unsent.splice(0, this.#chunksInParcel));
      this.#send(id);
    }
  }

  /** BullMQ ignores a job whose id it holds already. */
  #send(id: string): void {
    this.#link.then(
      ({ queue }) => {
        const chunks = this.#parcels.get(id)?.map(({ chunk }) => chunk);
        // What fails to go now is sent again at the next tick.
        if (chunks)
          queue
            .add("chunks", { job: this.job, chunks }, { jobId: id, removeOnComplete: true, removeOnFail: true })
            .catch(() => {});
      },
      (error) => this.#abandon(error),
    );
  }

  #hear(reply: Reply | undefined): void {
    if (reply?.kind === "ready")
      this.#workers.set(reply.worker, { slots: reply.slots, seenAt: performance.now() });
    if (reply?.kind === "refused") this.#tell(`The worker ${reply.worker} cannot take this run: ${reply.why}.`);
    if (reply?.kind !== "done") return;
    const tickets = this.#parcels.get(reply.parcel) ?? [];
    this.#parcels.delete(reply.parcel);
    const fitting = Math.ceil((PARCEL_SECONDS * reply.outcomes.length) / reply.seconds);
    this.#chunksInParcel = Math.min(MOST_CHUNKS_IN_PARCEL, this.#chunksInParcel + 1, fitting);
    for (const [i, { resolve }] of tickets.entries()) resolve(reply.outcomes[i]);
  }

  /** Announces the run, sends again whatever Redis no longer holds, and watches for there being nobody to do it. */
  #tick(): void {
    const now = performance.now();
    for (const [name, { seenAt }] of this.#workers) if (now - seenAt > ABSENT_MS) this.#workers.delete(name);
    if (this.#workers.size > 0) this.#servedAt = now;
    const { waitSeconds = 60 } = this.options;
    const check = async ({ redis }: { redis: Redis }): Promise<void> => {
      const lack =
        redis.status === "ready"
          ? `The queue at ${this.address.name} has no worker for this run; start one with "linkflow worker --queue ..."`
          : `Redis at ${this.address.name} has gone`;
      if (now - this.#servedAt > 1000 * waitSeconds)
        return this.#abandon(new Error(`${lack}. Gave up after ${waitSeconds} s.`));
      if (now - this.#servedAt > ABSENT_MS) this.#tell(`${lack}. Waiting up to ${waitSeconds} s.`);
      if (redis.status !== "ready") return;
      await this.#announce(redis);
      const ids = [...this.#parcels.keys()];
      const held = await Promise.all(ids.map((id) => redis.exists(`${KEY_PREFIX}:${this.#run}:${id}`)));
      for (const id of ids.filter((_, i) => !held[i])) this.#send(id);
    };
    this.#link.then(check).catch(() => {});
  }

  #tell(message: string): void {
    if (!this.#told.has(message)) this.options.notify?.(message);
    this.#told.add(message);
  }

  #abandon(error: unknown): void {
    for (const { reject } of [...this.#parcels.values()].flat()) reject(error);
  }
}
