import { Redis } from "ioredis";
import { fail } from "../input-error.js";
import { messageOf } from "../text/phrases.js";
import { KEY_PREFIX } from "./protocol.js";

export type Notify = (message: string) => void;

const CONNECT_MS = 3000;
const RETRY_MS = 300;
const PERMISSIONS = `~${KEY_PREFIX}:* &${KEY_PREFIX}/* +@all -@dangerous +info`;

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
    if (!canDecode(`${parsed.username} ${parsed.password}`))
      fail(
        { file: "--queue" },
        "a % in the password starts an escape; write it as %25, or put the password in LINKFLOW_QUEUE_PASSWORD as it is",
      );
    // ?db=2 and /2 name the same database.
    const database = parsed.pathname.slice(1) || parsed.searchParams.get("db");
    parsed.searchParams.delete("db");
    if (database) parsed.pathname = `/${Number(database) || 0}`;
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
      // Trying a key and a channel finds a user without the rights at once.
      const probe = async (): Promise<unknown> =>
        Promise.all([redis.exists(`${KEY_PREFIX}:probe`), redis.publish(this.channel("probe"), "")]);
      await Promise.race([refusal, redis.connect().then(probe)]);
      return redis;
    } catch (error) {
      redis.disconnect();
      // The error itself is dropped, since it holds the command that sent the password.
      throw new Error(this.explain(error));
    }
  }

  /** A second connection, which hears a channel. If that is refused, both are closed. */
  async listen(redis: Redis, run: string, hear: (text: string) => void): Promise<Redis> {
    const listener = redis.duplicate().on("error", () => {});
    try {
      await listener.on("message", (_, text) => hear(text)).subscribe(this.channel(run));
      return listener;
    } catch (error) {
      for (const connection of [redis, listener]) connection.disconnect();
      throw new Error(this.explain(error));
    }
  }

  explain(error: unknown): string {
    const [message] = messageOf(error).split(/ script: |\n/);
    const mend = /NOPERM|can't access|ACL/.test(message)
      ? `give its user the rights ${PERMISSIONS}`
      : /OOM/.test(message)
        ? "it is full, so free some of its memory or raise maxmemory"
        : "check that it runs, and the address and password";
    return `cannot use Redis at ${this.name} (${message}); ${mend}`;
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

function canDecode(text: string): boolean {
  try {
    decodeURIComponent(text);
    return true;
  } catch {
    return false;
  }
}

/** True if Redis answered with a refusal, and false if the connection failed, which mends itself. */
export function isRefusal(error: unknown): boolean {
  return /\b(OOM|NOPERM|READONLY|MISCONF|NOAUTH|ERR)\b/.test(messageOf(error));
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
