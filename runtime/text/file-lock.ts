import { existsSync, readFileSync, rmSync, statSync, utimesSync, writeFileSync } from "node:fs";
import { hostname } from "node:os";
import { resolve } from "node:path";
import { fail } from "../input-error.js";
import { messageOf } from "./phrases.js";
import { linkTarget } from "./write-file.js";

const RENEW_MS = 2000;
const EXPIRY_MS = 30_000;

/** Another process holds the lock now. */
export class LockLost extends Error {}

const held = new Set<string>();

/** `path`.lock, which names its process. It is touched every few seconds, and expires when that stops. */
export class FileLock {
  readonly #file: string;
  readonly #owner = `${process.pid} ${hostname()}`;
  readonly #timer: NodeJS.Timeout;

  constructor(readonly path: string) {
    this.#file = resolve(`${linkTarget(path)}.lock`);
    this.#take();
    held.add(this.#file);
    this.#timer = setInterval(() => this.#touch(), RENEW_MS).unref();
    process.on("exit", this.release);
  }

  /** Throws if another run has taken the lock. One that has only gone missing is made again. */
  renew(): void {
    if (this.#holder() === undefined) writeFileSync(this.#file, this.#owner, { flag: "wx" });
    if (this.#holder() !== this.#owner)
      throw new LockLost(`another run has taken over ${this.path}, so this one no longer writes it`);
    this.#touch();
  }

  readonly release = (): void => {
    clearInterval(this.#timer);
    process.off("exit", this.release);
    held.delete(this.#file);
    if (this.#holder() === this.#owner) rmSync(this.#file, { force: true });
  };

  #holder(): string | undefined {
    try {
      return readFileSync(this.#file, "utf8");
    } catch {
      return undefined;
    }
  }

  #touch(): void {
    try {
      if (this.#holder() === this.#owner) utimesSync(this.#file, new Date(), new Date());
    } catch {
      // The next save reports a disk that takes nothing.
    }
  }

  #take(): void {
    const [pid, host] = this.#holder()?.trim().split(" ") ?? [];
    const inUse = (by: string): never =>
      fail(
        { file: this.path },
        `it is in use by another run${by}; wait for that to end. If it has died, its lock expires within ${EXPIRY_MS / 1000} s`,
      );
    // A restarted container gives its process the number that the last one had.
    const isAlive =
      host !== hostname() || (Number(pid) === process.pid ? held.has(this.#file) : isRunning(Number(pid)));
    const age = Date.now() - (statSync(this.#file, { throwIfNoEntry: false })?.mtimeMs ?? 0);
    if (host !== undefined && isAlive && age < EXPIRY_MS) inUse(` (process ${pid} on ${host})`);
    if (pid !== undefined) rmSync(this.#file, { force: true });
    try {
      writeFileSync(this.#file, this.#owner, { flag: "wx" });
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code === "EEXIST") inUse("");
      throw new Error(`cannot write ${this.#file} (${messageOf(error)})`, { cause: error });
    }
  }
}

function isRunning(pid: number): boolean {
  try {
    process.kill(pid, 0);
    // On Linux a killed process still answers until its parent collects it.
    return !(existsSync(`/proc/${pid}/stat`) && /\) Z /.test(readFileSync(`/proc/${pid}/stat`, "utf8")));
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "EPERM";
  }
}
