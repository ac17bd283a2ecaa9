import { randomUUID } from "node:crypto";
import { Queue } from "bullmq";
import type { Redis } from "ioredis";
import { sum } from "../../math/sequences.js";
import { RELEASE } from "../package.js";
import type { Chunk, ChunkOutcome, Job } from "../sweep/chunk-runner.js";
import type { Executor } from "../sweep/executor.js";
import type { PreparedSweep } from "../sweep/prepare.js";
import type { ExecutionOptions } from "../sweep/sweep.js";
import { toJsonText } from "../text/infinity.js";
import { briefly, isRefusal, type Notify, parseMessage, QueueAddress } from "./connection.js";
import { DataSender } from "./data-files.js";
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
): NonNullable<ExecutionOptions["executor"]> {
  const address = new QueueAddress(url);
  return (_, job, dataFiles) =>
    new QueueExecutor(address, JSON.parse(toJsonText({ ...job, folders: [] })), dataFiles, options);
}

class QueueExecutor implements Executor {
  readonly #run = randomUUID();
  readonly #link: Promise<{ redis: Redis; listener: Redis; queue: Queue<Parcel> }>;
  readonly #workers = new Map<string, { slots: number; isBusy: boolean; seenAt: number }>();
  readonly #told = new Set<string>();
  readonly #parcels = new Map<string, Ticket[]>();
  readonly #timer = setInterval(() => this.#tick(), ANNOUNCE_MS);
  readonly #data: DataSender;
  /** Why Redis last refused a command. */
  #refusal?: string;
  #isChecking = false;
  #unsent: Ticket[] = [];
  #parcelsSent = 0;
  #chunksInParcel = 1;
  #servedAt = performance.now();

  constructor(
    readonly address: QueueAddress,
    readonly job: Job,
    dataFiles: PreparedSweep["dataFiles"],
    readonly options: QueueOptions,
  ) {
    this.#data = new DataSender(this.#run, dataFiles);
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
    const listener = await this.address.listen(redis, this.#run, (text) => this.#hear(parseMessage(text)));
    await this.#data.send(redis).catch((error) => this.#note(error));
    const queue = new Queue<Parcel>(this.#run, {
      connection: redis,
      prefix: KEY_PREFIX,
      streams: { events: { maxLen: 10 } },
    });
    return { redis, listener, queue: queue.on("error", () => {}) };
  }

  #announce(redis: Redis, hasEnded = false): Promise<number> {
    const plugins = this.job.curves.flatMap(({ dependencies = [] }) =>
      dependencies.filter(({ kind }) => kind === "plugin"),
    );
    const announcement: Announcement = { run: this.#run, release: RELEASE, plugins, hasEnded };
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
            .add(
              "chunks",
              { job: this.job, data: this.#data.manifest, chunks },
              { jobId: id, removeOnComplete: true, removeOnFail: true },
            )
            .catch((error) => this.#note(error));
      },
      (error) => this.#abandon(error),
    );
  }

  #hear(reply: Reply | undefined): void {
    if (reply?.kind === "ready") this.#workers.set(reply.worker, { ...reply, seenAt: performance.now() });
    if (reply?.kind === "refused") this.#tell(`The worker ${reply.worker} cannot take this run: ${reply.why}.`);
    if (reply?.kind !== "done") return;
    this.#servedAt = performance.now();
    this.#refusal = undefined;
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
    const isHeld = [...this.#workers.values()].some(({ isBusy }) => isBusy);
    if (isHeld && !this.#refusal) this.#servedAt = now;
    const { waitSeconds = 60 } = this.options;
    const check = async ({ redis }: { redis: Redis }): Promise<void> => {
      // A worker that has only just been heard gets the time to take a parcel.
      const patience = 1000 * waitSeconds + (this.#workers.size > 0 && !this.#refusal ? ABSENT_MS : 0);
      if (now - this.#servedAt > patience)
        return this.#abandon(new Error(`${this.#lack(redis)}. Gave up after ${waitSeconds} s.`));
      if (now - this.#servedAt > ABSENT_MS * (this.#workers.size > 0 ? 2 : 1))
        this.#tell(`${this.#lack(redis)}. Waiting up to ${waitSeconds} s.`);
      if (redis.status !== "ready" || this.#isChecking) return;
      this.#isChecking = true;
      await this.#resend(redis).finally(() => (this.#isChecking = false));
    };
    this.#link.then(check).catch((error) => this.#note(error));
  }

  async #resend(redis: Redis): Promise<void> {
    await this.#announce(redis);
    await this.#data.send(redis);
    const ids = [...this.#parcels.keys()];
    const held = await Promise.all(ids.map((id) => redis.exists(`${KEY_PREFIX}:${this.#run}:${id}`)));
    if (held.every(Boolean)) this.#refusal = undefined;
    for (const id of ids.filter((_, i) => !held[i])) this.#send(id);
  }

  #note(error: unknown): void {
    if (isRefusal(error)) this.#refusal = this.address.explain(error);
  }

  /** Why no work is being done. */
  #lack({ status }: Redis): string {
    const { name } = this.address;
    if (status !== "ready") return `Redis at ${name} has gone`;
    if (this.#refusal) return `The run ${this.#refusal}`;
    if (this.#workers.size > 0) return `The workers at ${name} answer, but take no work; see what they print`;
    return `The queue at ${name} has no worker for this run; start one with "linkflow worker --queue ${name}", naming the same database`;
  }

  #tell(message: string): void {
    if (!this.#told.has(message)) this.options.notify?.(message);
    this.#told.add(message);
  }

  #abandon(error: unknown): void {
    for (const { reject } of [...this.#parcels.values()].flat()) reject(error);
  }
}
