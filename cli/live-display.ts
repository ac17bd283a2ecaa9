import { createLogUpdate } from "log-update";

const TERMINAL_INTERVAL_MS = 100;
const LOG_INTERVAL_MS = 10_000;
const FIRST_LOG_MS = 2000;

/** Progress on stderr: redrawn in place on a terminal, and an occasional status line in a log. */
export class LiveDisplay {
  readonly #redraw = process.stderr.isTTY ? createLogUpdate(process.stderr, { showCursor: true }) : undefined;
  #shownAt = this.#redraw ? -Infinity : performance.now() - LOG_INTERVAL_MS + FIRST_LOG_MS;

  /** `lines` is called only when something is to be shown. Its last line is the status. */
  update(lines: () => string[]): void {
    if (performance.now() - this.#shownAt < (this.#redraw ? TERMINAL_INTERVAL_MS : LOG_INTERVAL_MS)) return;
    this.#shownAt = performance.now();
    if (this.#redraw)
      this.#redraw(
        lines()
          .slice(-Math.max(1, (process.stderr.rows || 24) - 2))
          .join("\n"),
      );
    else console.error(lines().at(-1));
  }

  /** A line that stays. */
  note(message: string): void {
    this.clear();
    console.error(message);
  }

  clear(): void {
    this.#redraw?.clear();
  }
}

export function progressBar(fraction: number): string {
  const filled = Math.round(20 * Math.min(1, fraction || 0));
  return `[${"#".repeat(filled).padEnd(20, "-")}]`;
}
