import { finalize, fromEvent, lastValueFrom, merge, type Observable, takeUntil, tap } from "rxjs";
import type { SweepProgress } from "../runtime/sweep/sweep.js";
import { EXIT } from "./exit-status.js";
import { count, duration } from "./format/numbers.js";
import { resultsHeading, resultsTable } from "./format/results-table.js";
import { LiveDisplay, progressBar } from "./live-display.js";

/** Emits on Ctrl-C or a request to end, and sets the exit status. */
export function interruptions(): Observable<unknown> {
  return merge(fromEvent(process, "SIGINT"), fromEvent(process, "SIGTERM")).pipe(
    tap(() => {
      process.exitCode = EXIT.interrupted;
    }),
  );
}

/** Shows a sweep as a live table. Ctrl-C ends it early, with the counts so far. */
export function followSweep(progress: Observable<SweepProgress>): Promise<SweepProgress> {
  const display = new LiveDisplay();
  const show = (now: SweepProgress): void =>
    display.update(() => [...resultsHeading(now.results), ...resultsTable(now.results), "", statusLine(now)]);
  return lastValueFrom(
    progress.pipe(
      takeUntil(interruptions()),
      tap(show),
      finalize(() => display.clear()),
    ),
  );
}

function statusLine({ results: { points }, seconds, secondsLeft, framesPerSecond }: SweepProgress): string {
  const done = points.filter(({ stop }) => stop !== "unfinished").length;
  const left = Number.isFinite(secondsLeft) ? `, about ${duration(secondsLeft)} left` : "";
  return `${progressBar(seconds / (seconds + secondsLeft))} ${done}/${points.length} points, ${count(framesPerSecond)} frames/s${left}`;
}
