import { Redis } from "ioredis";
import { fail } from "../input-error.js";
import { messageOf } from "../text/phrases.js";
import { KEY_PREFIX } from "./protocol.js";

export type Notify = (message: string) => void;

const CONNECT_MS = 3000;
const RETRY_MS = 300;

/** A Redis address. Only `name`, which has no password, is ever shown. */
export class QueueAddress {
  readonly name: string;
  readonly #url: URL;

  constructor(url: string) {
    const parsed = URL.canParse(url) ? new URL(url) : undefined;
    if (
      !parsed?.hostname ||
      !/^rediss?:$/.test(parsed.protocol) ||
      !/^\/?\d*$/.test(parsed.pathname) ||
      parsed.hash
    ) {
      fail(
        { file: "--queue" },
        "this is no Redis address; write redis://host:6379 or rediss://user:password@host:6380, with %-escapes in the password",
      );
    }
    parsed.password ||= encodeURIComponent(process.env.LINKFLOW_QUEUE_PASSWORD ?? "");
    this.#url = parsed;
    this.name = `${parsed.protocol}//${parsed.host}${parsed.pathname}`;
  }

  /** Channels span databases, so their names hold the database's number. */
  channel(run = ""): string {
    return `${KEY_PREFIX}/${Number(this.#url.pathname.slice(1))}/${run}`;
  }

  /** Fails within seconds if Redis cannot be reached now. Later it reconnects for as long as it takes. */
  async connect(): Promise<Redis> {
    const redis = new Redis(this.#url.href, {
      lazyConnect: true,
      maxRetriesPerRequest: null,
      retryStrategy: () => RETRY_MS,
    });
    const refusal = new Promise<never>((_, reject) => {
      redis.on("error", reject);
      setTimeout(() => reject(new Error("no answer")), CONNECT_MS).unref();
    });
    try {
      await Promise.race([refusal, redis.connect().then(() => redis.ping())]);
      return redis;
    } catch (error) {
      redis.disconnect();
      // The error itself is dropped, since it holds the command that sent the password.
      throw new Error(
        `cannot use Redis at ${this.name} (${messageOf(error)}); check that it runs, and the address and password`,
      );
    }
  }

  /** Deletes the queues of the runs that nobody listens for any more, which is how a killed run is cleared away. */
  async clearEnded(redis: Redis, run = "*"): Promise<void> {
    const keys: string[] = (
      await redis.scanStream({ match: `${KEY_PREFIX}:${run}:*`, count: 1000 }).toArray()
    ).flat();
    for (const owner of new Set(keys.map((key) => key.split(":")[1]))) {
      const [, listeners] = (await redis.pubsub("NUMSUB", this.channel(owner))) as [string, number];
      if (listeners === 0) await redis.del(keys.filter((key) => key.split(":")[1] === owner));
    }
  }
}

export function parseMessage<T>(text: string): T | undefined {
  try {
    return JSON.parse(text) ?? undefined;
  } catch {
    return undefined;
  }
}

/** Waits for tidying up, but not for a Redis that has gone. */
export function briefly(work: Promise<unknown>): Promise<unknown> {
  return Promise.race([
    work.catch(() => {}),
    new Promise((resolve) => setTimeout(resolve, CONNECT_MS).unref()),
  ]);
}
