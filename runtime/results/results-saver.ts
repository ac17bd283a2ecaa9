import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, dirname, join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { LockLost } from "../text/file-lock.js";
import { messageOf } from "../text/phrases.js";
import type { Results } from "./results.js";
import { type ResultsFile, resultsText } from "./results-file.js";

/** Saving takes at most a twentieth of the time, and happens at most this often. */
const INTERVAL_MS = 500;
const LAST_TRIES = 4;

/** Saves a run as it goes. A save that fails, as on a full disk, does not end the run. */
export class ResultsSaver {
  #saveAt = 0;
  #hasFailed = false;

  constructor(
    readonly file: ResultsFile,
    readonly notify: (message: string) => void,
  ) {}

  saveIfDue(progress: { readonly results: Results }): void {
    const now = performance.now();
    if (now < this.#saveAt) return;
    const error = this.#try(progress.results);
    if (error && !this.#hasFailed) this.notify(`${messageOf(error)}. The run goes on, and tries again.`);
    this.#hasFailed = error !== undefined;
    this.#saveAt = now + Math.max(INTERVAL_MS, 20 * (performance.now() - now));
  }

  /** If the file takes nothing to the end, the results go to the temporary folder. */
  async saveLast(results: Results): Promise<void> {
    let error = this.#try(results);
    for (let tries = 1; error && tries < LAST_TRIES; tries++)
      error = this.#try(await setTimeout(INTERVAL_MS, results));
    if (!error) return;
    const rescue = join(mkdtempSync(join(tmpdir(), "linkflow-")), basename(this.file.path));
    try {
      writeFileSync(rescue, resultsText(results));
    } catch {
      rmSync(dirname(rescue), { recursive: true });
      throw error;
    }
    throw new Error(`${messageOf(error)}. The results are in ${rescue}`, { cause: error });
  }

  #try(results: Results): unknown {
    try {
      return this.file.save(results);
    } catch (error) {
      if (error instanceof LockLost) throw error;
      return error;
    }
  }
}
