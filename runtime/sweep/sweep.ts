import { defer, finalize, map, Observable } from "rxjs";
import { lazy } from "../../math/lazy.js";
import { sum } from "../../math/sequences.js";
import type { Catalog } from "../block/catalog.js";
import type { Graph } from "../graph/graph.js";
import type { Results } from "../results/results.js";
import { warnOfUnknownOptions } from "../text/options.js";
import type { Job } from "./chunk-runner.js";
import { type Executor, localExecutor } from "./executor.js";
import { framesLeft } from "./forecast.js";
import type { Axis } from "./grid.js";
import type { PointRun } from "./point-run.js";
import { type CurveRequest, type PreparedSweep, prepareSweep, type RunOptions } from "./prepare.js";
import { rivalNames, selectionNamed } from "./rivals.js";
import { addProfiles, type Profile } from "./tally.js";

export interface ExecutionOptions extends RunOptions {
  /** Threads; one for each core by default, and 0 to run in this thread. */
  readonly workers?: number;
  /** Runs the chunks somewhere other than in local threads. */
  readonly executor?: (catalog: Catalog, job: Job, dataFiles: PreparedSweep["dataFiles"]) => Executor;
}

export interface SweepOptions extends ExecutionOptions {
  /** Variables to sweep, over or beside the graph's own: `{ snr: "0:2:10" }`. */
  readonly sweep?: Readonly<Record<string, Axis>>;
  /** Adds a curve for each of these variants or settings, as in "naive" or "nr=2"; "a+b" applies two. */
  readonly versus?: readonly string[];
}

export interface SweepProgress {
  /** The counts so far. */
  readonly results: Results;
  readonly finished: boolean;
  readonly seconds: number;
  readonly framesPerSecond: number;
  /** A rough forecast. */
  readonly secondsLeft: number;
  /** True while one plain point has minutes to go, which the option `rare` may save. */
  readonly suggestsRare: boolean;
  /** With the option `profile`: where the workers' time went. */
  readonly profile?: Profile;
}

const [SECONDS_TO_FORECAST, LONG_POINT_SECONDS] = [3, 90];

const OPTIONS = [
  "sweep",
  "versus",
  "seed",
  "counter",
  "metric",
  "errors",
  "precision",
  "maxFrames",
  "maxSeconds",
  "floor",
  "rare",
  "strict",
  "workers",
  "executor",
  "batchSize",
  "profile",
  "resume",
  "resumePlace",
  "shard",
] satisfies (keyof SweepOptions)[];

/** Runs every point to its stop rule, and emits the progress after each chunk. Unsubscribing stops the work. */
export function sweep(graph: Graph, options: SweepOptions = {}): Observable<SweepProgress> {
  warnOfUnknownOptions(
    "sweep",
    options,
    OPTIONS,
    "choose variants and values with graph.with(), and write stop rules as in { errors: 1000 }",
  );
  return defer(() => sweepCurves(graph.title, curvesOf(graph, options), options));
}

/** The graph's own curve, and one for each variant or setting that it is set against. */
export function curvesOf(
  graph: Graph,
  { versus, sweep }: Pick<SweepOptions, "versus" | "sweep">,
): CurveRequest[] {
  const rivals = [...new Set(rivalNames(graph, versus))].map((name) => {
    const selection = selectionNamed(graph, name);
    return { name, graph: graph.with(selection), namedAfter: selection.variants };
  });
  return [{ graph }, ...rivals].map((curve) => ({ ...curve, sweep }));
}

/** The same for any curves, whose graphs must share a catalog. */
export function sweepCurves(
  title: string,
  curves: readonly CurveRequest[],
  options: ExecutionOptions = {},
): Observable<SweepProgress> {
  return defer(() => {
    const prepared = prepareSweep(title, curves, options);
    const { catalog } = curves[0].graph;
    const executor =
      options.executor?.(catalog, prepared.job, prepared.dataFiles) ??
      localExecutor(catalog, prepared.job, options.workers);
    return schedule(prepared.runs, executor).pipe(
      map(reporter(prepared)),
      finalize(() => executor.close()),
    );
  });
}

/** Keeps the executor's window full, earliest point first. Emits at the start and after each chunk. */
function schedule(runs: readonly PointRun[], executor: Executor): Observable<void> {
  return new Observable((subscriber) => {
    let inHand = 0;
    let lastChunkAt = performance.now();
    const advance = (): void => {
      for (const run of runs) run.skipIfBeyondFloor();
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
            run.accept(chunk, outcome, (performance.now() - lastChunkAt) / 1000);
            lastChunkAt = performance.now();
            advance();
          })
          .catch((error) => subscriber.error(error));
      }
    };
    advance();
  });
}

/** Intervals cost more than a small chunk does, so results are worked out only when read. */
function reporter({ runs, resultsWith, job }: PreparedSweep): () => SweepProgress {
  const started = performance.now();
  const framesSoFar = (): number => sum(runs.map(({ tally }) => tally.frames));
  const resumed = framesSoFar();
  return () => {
    const snapshots = runs.map(({ snapshot }) => snapshot);
    const results = lazy(() => resultsWith(snapshots.map((resultOf) => resultOf())));
    const seconds = (performance.now() - started) / 1000;
    const framesPerSecond = (framesSoFar() - resumed) / seconds;
    const left = framesLeft(runs);
    return {
      get results() {
        return results();
      },
      finished: runs.every(({ stop }) => stop),
      seconds,
      framesPerSecond,
      secondsLeft: left && left / framesPerSecond,
      suggestsRare:
        seconds > SECONDS_TO_FORECAST &&
        runs.some((run) => run.plainFramesLeft / framesPerSecond > LONG_POINT_SECONDS),
      profile: job.profile ? runs.map(({ tally }) => tally.profile).reduce(addProfiles) : undefined,
    };
  };
}
