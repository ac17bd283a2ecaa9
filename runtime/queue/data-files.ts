// A graph's data files travel through Redis, by digest. A worker opens only the copies that it has made itself.
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import type { Redis } from "ioredis";
import { range } from "../../math/sequences.js";
import { LIMITS } from "../limits.js";
import { digestOf, fileDigest } from "../text/digest.js";
import { readBytes } from "../text/read-text.js";
import { KEY_PREFIX, type Manifest } from "./protocol.js";

/** Well under the largest value that Redis takes. */
const PIECE_BYTES = 16 * 2 ** 20;

const keyOf = (run: string, digest: string): string => `${KEY_PREFIX}:${run}:data-${digest}`;

export class DataSender {
  readonly manifest: Manifest;
  readonly #paths = new Map<string, string>();

  constructor(
    readonly run: string,
    dataFiles: readonly ReadonlyMap<string, readonly string[]>[],
  ) {
    const entryOf = (path: string): { name: string; digest: string } => {
      this.#paths.set(fileDigest(path), path);
      return { name: basename(path), digest: fileDigest(path) };
    };
    this.manifest = dataFiles.map((files) =>
      Object.fromEntries([...files].map(([key, paths]) => [key, paths.map(entryOf)])),
    );
  }

  /** Sends whatever Redis does not hold. */
  async send(redis: Redis): Promise<void> {
    for (const [digest, path] of this.#paths) {
      const key = keyOf(this.run, digest);
      if (await redis.exists(key)) continue;
      const bytes = readBytes(path, undefined, LIMITS.dataBytes);
      const pieces = range(0, Math.max(1, Math.ceil(bytes.length / PIECE_BYTES))).map((i) =>
        bytes.subarray(i * PIECE_BYTES, (i + 1) * PIECE_BYTES),
      );
      await redis.del(`${key}-partial`);
      for (const piece of pieces) await redis.rpush(`${key}-partial`, piece);
      await redis.rename(`${key}-partial`, key);
    }
  }
}

/** Redis does not hold a file yet, or no longer does. The run sends it again. */
export class DataMissing extends Error {}

/** A worker's copies of one run's data files. */
export class DataCopies {
  #folder?: string;

  constructor(readonly run: string) {}

  /** For each graph, the path of the copy behind each key. */
  async fetch(redis: Redis, manifest: Manifest): Promise<Record<string, string>[]> {
    const copies = manifest.map(() => new Map<string, string>());
    for (const [graph, files] of manifest.entries()) {
      for (const [i, [key, group]] of Object.entries(files).entries()) {
        this.#folder ??= mkdtempSync(join(tmpdir(), "linkflow-data-"));
        const folder = join(this.#folder, `${graph}-${i}`);
        mkdirSync(folder, { recursive: true });
        for (const { name, digest } of group) {
          if (name !== basename(name) || /^\.*$/.test(name))
            throw new Error(`the job calls a data file "${name}", which is no plain name`);
          const pieces = await redis.lrangeBuffer(keyOf(this.run, digest), 0, -1);
          if (pieces.length === 0) throw new DataMissing();
          const bytes = Buffer.concat(pieces);
          if (digestOf(bytes) !== digest)
            throw new Error(`the data file ${name} has changed since the run began; start it again`);
          writeFileSync(join(folder, name), bytes);
        }
        copies[graph].set(key, join(folder, group[0].name));
      }
    }
    return copies.map((paths) => Object.fromEntries(paths));
  }

  remove(): void {
    if (this.#folder) rmSync(this.#folder, { recursive: true, force: true });
  }
}
