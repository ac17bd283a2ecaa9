import { lastValueFrom, type Observable, takeUntil, tap } from "rxjs";
import { figuresOf } from "../analysis/curves/results-figures.js";
import { connectQueue } from "../analysis/queue.js";
import type { ChartSize } from "../figures/chart-style.js";
import { requirePlotFile } from "../figures/write-plot.js";
import { fail } from "../runtime/input-error.js";
import type { PointResult, Results } from "../runtime/results/results.js";
import { ResultsFile, resultsText } from "../runtime/results/results-file.js";
import { ResultsSaver } from "../runtime/results/results-saver.js";
import type { ExecutionOptions, SweepProgress } from "../runtime/sweep/sweep.js";
import { count, duration } from "../runtime/text/numbers.js";
import { spendingLines } from "./format/ledger-text.js";
import { profileLines } from "./format/profile-text.js";
import { resultsHeading, resultsTable } from "./format/results-table.js";
import { samplingLines } from "./format/sampling-text.js";
import { interruptions } from "./interruptions.js";
import { LiveDisplay, progressBar } from "./live-display.js";
import type { PluginFlags } from "./options.js";
import { print } from "./output.js";

export interface RunFlags extends PluginFlags, Omit<ExecutionOptions, "shard"> {
  readonly out?: string;
  readonly plot?: string;
  readonly size?: ChartSize;
  readonly theory?: boolean;
  readonly shard?: [number, number];
  readonly queue?: string;
  readonly queueWait?: number;
}

/** Runs a sweep with a live table, saves it as it goes, and prints it. Ctrl-C or a failure keeps the counts so far. */
export async function runSweep(
  flags: RunFlags,
  start: (options: ExecutionOptions) => Observable<SweepProgress>,
): Promise<Results> {
  const { out, plot, shard, queue } = flags;
  if (plot) requirePlotFile(plot, "--plot");
  if (shard && !out && !flags.json) fail({ file: "--shard" }, "a shard is of use only once merged; give --out");
  const display = new LiveDisplay();
  const queueOptions = { waitSeconds: flags.queueWait, notify: (message: string) => display.note(message) };
  const executor = queue === undefined ? undefined : await connectQueue(queue, queueOptions);
  const file = out === undefined ? undefined : new ResultsFile(out);

  const saver = file && new ResultsSaver(file, (message) => display.note(message));

  let latest: SweepProgress | undefined;
  let hasSuggested = false;
  const watch = (progress: SweepProgress): void => {
    if (!latest) {
      // A bad --metric is found before any frame is run.
      figuresOf(progress.results, flags);
      for (const warning of progress.results.warnings ?? []) display.note(`warning: ${warning}`);
    }
    if (progress.suggestsRare && !hasSuggested) {
      hasSuggested = true;
      display.note("This point has minutes to go. With --rare it may finish in seconds.");
    }
    latest = progress;
    display.update(() => [
      ...resultsHeading(progress.results),
      ...resultsTable(progress.results, flags),
      "",
      statusLine(progress),
    ]);
    saver?.saveIfDue(progress);
  };
  const options = {
    ...flags,
    executor,
    shard: shard && { index: shard[0], count: shard[1] },
    resume: file?.earlier,
    resumePlace: { file: out ?? "" },
  };
  try {
    return (await lastValueFrom(start(options).pipe(takeUntil(interruptions()), tap(watch)))).results;
  } finally {
    display.clear();
    try {
      const saved = latest && saver?.saveLast(latest.results);
      await Promise.all([saved, latest && report(latest, flags)]);
    } finally {
      file?.close();
    }
  }
}

async function report(
  { results, finished, seconds, framesPerSecond, profile }: SweepProgress,
  { json, counter, metric }: RunFlags,
): Promise<void> {
  if (!finished && !json && results.points.every(({ frames }) => frames === 0)) return;
  await print(
    json
      ? resultsText(results)
      : [...resultsHeading(results), ...resultsTable(results, { counter, metric })].join("\n"),
  );
  const spending = json ? [] : spendingLines(results);
  if (spending.length > 0) await print(["", ...spending].join("\n"));
  for (const line of samplingLines(results)) console.error(`\n${line}`);
  const isEndless = ({ counters, frames }: PointResult): boolean =>
    frames > 0 &&
    Object.values(counters).some(
      ({ mean, interval = [] }) => mean !== null && !interval.every(Number.isFinite),
    );
  if (results.points.some(isEndless))
    console.error(
      "\nAn interval has no end: its values' tail is so heavy that they may have no mean. Run more frames, or count a bounded value.",
    );
  const skipped = results.points.filter(({ stop }) => stop === "skipped").length;
  const beyond = skipped > 0 ? ` Points skipped beyond the floor: ${skipped}.` : "";
  console.error(
    `\n${finished ? "Done in" : "Stopped after"} ${duration(seconds)}, at ${count(framesPerSecond)} frames/s.${beyond}`,
  );
  if (results.points.some(({ stop }) => stop === "recording"))
    console.error("The recording has ended. Its repeats would be no new trials, so they were not run.");
  if (profile) console.error(["", ...profileLines(profile)].join("\n"));
}

function statusLine({ results: { points }, seconds, secondsLeft, framesPerSecond }: SweepProgress): string {
  const done = points.filter(({ stop }) => stop !== "unfinished").length;
  const left = Number.isFinite(secondsLeft) ? `, about ${duration(secondsLeft)} left` : "";
  return `${progressBar(seconds / (seconds + secondsLeft))} ${done}/${points.length} points, ${count(framesPerSecond)} frames/s${left}`;
}
