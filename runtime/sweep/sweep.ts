import { Observable } from "rxjs";
import { lazy } from "../../math/lazy.js";
import { sum } from "../../math/sequences.js";
import { readRange } from "../engine/frame.js";
import { hashOf } from "../graph/fingerprint.js";
import type { Graph } from "../graph/graph.js";
import { fail } from "../input-error.js";
import { RELEASE } from "../package.js";
import { type Executor, localExecutor } from "./executor.js";
import { framesLeft } from "./forecast.js";
import type { Axis } from "./grid.js";
import { pointsOf, requireTotal } from "./point.js";
import { PointRun } from "./point-run.js";
import { type PointResult, pointResult, RESULTS_VERSION, type Results } from "./results.js";
import { type StopRule, stopRuleOf } from "./stop-rule.js";
import type { Tally } from "./tally.js";

export interface SweepOptions extends Partial<StopRule> {
  /** Variables to sweep, over or beside the graph's own: `{ snr: "0:2:10" }`. */
  readonly sweep?: Readonly<Record<string, Axis>>;
  readonly seed?: number;
  /** Threads; one for each core by default, and 0 to run in this thread. */
  readonly workers?: number;
  /** Frames per emission. Like `workers`, it changes no count. */
  readonly batchSize?: number;
}

export interface SweepProgress {
  /** The counts so far. */
  readonly results: Results;
  readonly finished: boolean;
  readonly seconds: number;
  readonly framesPerSecond: number;
  /** A rough forecast. */
  readonly secondsLeft: number;
}

/** Runs every point to its stop rule, and emits the progress after each chunk. Unsubscribing stops the work. */
export function sweep(graph: Graph, options: SweepOptions = {}): Observable<SweepProgress> {
  return new Observable((subscriber) => {
    const { seed } = readRange(options);
    const { batchSize, workers } = options;
    if (batchSize !== undefined && !(batchSize >= 1))
      fail(undefined, `batchSize cannot be ${batchSize}; use a whole number from 1 up`);
    const rule = stopRuleOf(graph, options);
    const runs = pointsOf(graph, options.sweep).map((point) => new PointRun(point, rule));
    for (const { point } of runs) requireTotal(graph, point.counters);

    const { bundle, folder } = graph.sources;
    const executor = localExecutor(
      graph.catalog,
      { bundle, folder, set: graph.set, patches: graph.patches, seed, batchSize },
      workers,
    );
    const report = reporter(graph, seed, runs);
    const progress = schedule(runs, executor).subscribe({
      next: () => subscriber.next(report()),
      error: (error) => subscriber.error(error),
      complete: () => subscriber.complete(),
    });
    return () => {
      progress.unsubscribe();
      executor.close();
    };
  });
}

/** Keeps the executor's window full, earliest point first. Emits at the start and after each chunk. */
function schedule(runs: readonly PointRun[], executor: Executor): Observable<void> {
  return new Observable((subscriber) => {
    let inHand = 0;
    const advance = (): void => {
      subscriber.next();
      if (runs.every(({ stop }) => stop)) subscriber.complete();
      while (!subscriber.closed && inHand < executor.window) {
        const run = runs.find(({ wantsChunk }) => wantsChunk);
        if (!run) return;
        const chunk = run.nextChunk();
        inHand++;
        executor
          .run(chunk)
          .then((outcome) => {
            inHand--;
            run.accept(chunk, outcome);
            advance();
          })
          .catch((error) => subscriber.error(error));
      }
    };
    advance();
  });
}

/** Intervals cost more than a small chunk does, so results are worked out only when read. */
function reporter(graph: Graph, seed: number, runs: readonly PointRun[]): () => SweepProgress {
  const started = performance.now();
  const { name, title, set, sources } = graph;
  const source = { name, title, set, hash: hashOf(runs.map(({ point }) => point.hash)), ...sources.bundle };
  const summaries = new WeakMap<Tally, PointResult>();

  return () => {
    const states = runs.map(({ point, tally, stop }) => ({ point, tally, stop }));
    const results = lazy((): Results => {
      const points = states.map(({ point, tally, stop }) => {
        const summary = summaries.get(tally) ?? pointResult(point, tally, stop);
        summaries.set(tally, summary);
        return summary;
      });
      return { version: RESULTS_VERSION, release: RELEASE, seed, points, graph: source };
    });
    const seconds = (performance.now() - started) / 1000;
    const framesPerSecond = sum(states.map(({ tally }) => tally.frames)) / seconds;
    const left = framesLeft(runs);
    return {
      get results() {
        return results();
      },
      finished: states.every(({ stop }) => stop),
      seconds,
      framesPerSecond,
      secondsLeft: left && left / framesPerSecond,
    };
  };
}
