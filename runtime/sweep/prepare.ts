import { readRange } from "../engine/frame.js";
import type { Graph } from "../graph/graph.js";
import { fail, formatProblem, type Place } from "../input-error.js";
import { RELEASE } from "../package.js";
import { EarlierRun } from "../results/earlier-run.js";
import { type CurveView, experimentOf } from "../results/experiment.js";
import {
  type PointResult,
  RESULTS_VERSION,
  type Results,
  type Shard,
  shardSpan,
  tallyOf,
} from "../results/results.js";
import { hashOf } from "../text/digest.js";
import { readInfinity } from "../text/infinity.js";
import { quoted, suggest } from "../text/phrases.js";
import { axisKindOf, axisOf, linesOf } from "./axis.js";
import type { Job } from "./chunk-runner.js";
import { type Axis, gridOf, requireFewPoints } from "./grid.js";
import { type Point, pointOf, requireMainCounter } from "./point.js";
import { PointRun } from "./point-run.js";
import { mergeRules, type StopRule, stopRuleOf } from "./stop-rule.js";
import type { Metric } from "./tally.js";
import { refuseWarnings, Warnings } from "./warnings.js";

export interface CurveRequest {
  readonly name?: string;
  readonly figure?: string;
  readonly graph: Graph;
  readonly view?: CurveView;
  readonly sweep?: Readonly<Record<string, Axis>>;
  /** Over the graph's own stop rule, and under the run's. */
  readonly stop?: Partial<StopRule>;
  /** Under --rare, its points are only estimated quickly, and not checked. */
  readonly isRough?: boolean;
  /** The variants that the curve is named after. */
  readonly namedAfter?: readonly string[];
  /** Where each assignment and swept variable was written, if not on the command line. */
  readonly writtenAt?: Readonly<Record<string, Place>>;
}

export interface RunOptions extends Partial<StopRule> {
  readonly seed?: number;
  /** The counter that the stop rule goes by; by default `total`, or without one the first rate, mean or ratio. */
  readonly counter?: string;
  /** The rate that `floor` and `precision` go by; the BER by default. */
  readonly metric?: Metric;
  /** Makes warnings errors. */
  readonly strict?: boolean;
  /** Frames per emission. Like the number of workers, it changes no count. */
  readonly batchSize?: number;
  /** Times each block. */
  readonly profile?: boolean;
  /** Results to continue. They must come from the same graphs, seed and release. */
  readonly resume?: Results;
  /** The file that they were read from, for messages. */
  readonly resumePlace?: Place;
  /** Runs only this share of each point's `maxFrames` frames, all of it. */
  readonly shard?: Omit<Shard, "frames">;
}

export interface PreparedSweep {
  readonly job: Job;
  /** For each of the job's graphs, the data files that it names. */
  readonly dataFiles: readonly ReadonlyMap<string, readonly string[]>[];
  readonly runs: readonly PointRun[];
  resultsWith(points: readonly PointResult[]): Results;
}

/** Checks every point before any frame is run, and takes over what an earlier run counted. */
export function prepareSweep(
  title: string,
  requests: readonly CurveRequest[],
  options: RunOptions,
): PreparedSweep {
  const { seed } = readRange(options);
  const { batchSize, profile, resume, resumePlace } = options;
  if (batchSize !== undefined && !(batchSize >= 1))
    fail(undefined, `batchSize cannot be ${batchSize}; use a whole number from 1 up`);
  if (!["ber", "fer", "ser", undefined].includes(options.metric))
    fail(undefined, `metric cannot be ${quoted(options.metric)}; use "ber", "fer" or "ser"`);
  const asked = shardOf(options);

  const curves = requests.map((request) => ({ ...request, grid: gridOf(request.graph, request.sweep) }));
  requireFewPoints(curves.reduce((total, { grid }) => total + grid.length, 0));
  const gathered = new Warnings();
  const points = curves.map(({ graph, grid, namedAfter = [], writtenAt }) => {
    gathered.addNamedCurve(graph, namedAfter, grid);
    return grid.map((values) => {
      const located = graph.at(values);
      const point = pointOf(located);
      requireMainCounter(graph, point.counters);
      return { point, distinctFrames: gathered.addPoint(located, point.hashApartFromSnr, writtenAt) };
    });
  });
  if (options.strict) refuseWarnings(gathered.all);
  const shard = asked && {
    ...asked,
    frames: Math.min(asked.frames, ...points.flat().map(({ distinctFrames }) => distinctFrames)),
  };
  const [first, end] = shard ? shardSpan(shard) : [0];
  const earlier = resume && new EarlierRun(resume, curves, { seed, shard, place: resumePlace });
  const counterNames = points.flat().flatMap(({ point }) => point.counters.map(({ name }) => name));

  const runs = curves.flatMap(({ graph, stop = {}, view, isRough }, curve) => {
    const counterIn = counterFinder(counterNames, options.counter ?? view?.counter);
    const wanted = stopRuleOf(graph, mergeRules(stop, options));
    const rule =
      end === undefined
        ? wanted
        : {
            errors: Infinity,
            precision: 0,
            maxSeconds: Infinity,
            floor: 0,
            maxFrames: end - first,
            rare: wanted.rare,
          };
    const own = points[curve].map(({ point, distinctFrames }) => {
      const before = earlier?.take(curve, point.values, rule.rare);
      const names = point.counters.map(({ name }) => name);
      const counted = before && {
        tally: tallyOf(before, names),
        seconds: before.seconds ?? 0,
        sampling: before.rare,
      };
      return new PointRun({
        curve,
        variants: graph.variants,
        point,
        rule,
        hasOwnFrameLimit: end !== undefined || "maxFrames" in mergeRules(stop, options),
        isRough,
        counter: counterIn(point),
        metric: options.metric ?? "ber",
        first,
        distinctFrames,
        earlier: counted,
        isStrict: options.strict,
      });
    });
    if (rule.floor > 0) chain(own);
    return own;
  });

  const { folders, dataFiles, ...experiment } = experimentOf(
    curves,
    points.map((own) => own.flatMap(({ point }) => point.dependencies)),
  );
  const kept = earlier?.keptBeside(experiment) ?? { ...experiment, points: [] };
  const warnings = [
    ...new Set([
      ...(kept.points.length > 0 ? (resume?.warnings ?? []) : []),
      ...gathered.all.map(formatProblem),
    ]),
  ];
  const hash = hashOf(runs.map(({ task }) => task.point.hash));
  return {
    job: { ...experiment, folders, seed, batchSize, profile },
    dataFiles,
    runs,
    resultsWith: (now) => {
      const all = kept.points.length > 0 ? inOrder([...now, ...kept.points]) : now;
      const told = [...new Set([...warnings, ...all.flatMap(({ rare }) => rare?.warning ?? [])])];
      return {
        version: RESULTS_VERSION,
        release: RELEASE,
        seed,
        title,
        hash,
        shard,
        warnings: told.length > 0 ? told : undefined,
        points: all,
        curves: kept.curves,
        graphs: kept.graphs,
      };
    },
  };
}

function shardOf(options: RunOptions): Shard | undefined {
  const { shard, maxFrames } = options;
  if (!shard) return undefined;
  if (typeof shard !== "object")
    fail(undefined, `shard cannot be ${quoted(shard)}; write it like { index: 1, count: 2 }`);
  const place = { file: `--shard ${shard.index}/${shard.count}` };
  if (!(shard.index >= 1 && shard.index <= shard.count))
    fail(place, `shards count from 1 to ${shard.count}; use one of those`);
  if (maxFrames === undefined) fail(place, "shards divide a fixed number of frames; give --max-frames");
  const other = Object.entries(mergeRules(options)).find(
    ([name, value]) => name !== "maxFrames" && name !== "rare" && value !== Infinity,
  );
  if (other) fail(place, `a shard runs all of its frames, so it cannot stop by ${other[0]}; drop that option`);
  return { ...shard, frames: maxFrames };
}

/** A curve that lacks the counter stops on its main one. */
function counterFinder(names: readonly string[], counter?: string): (point: Point) => number {
  if (counter !== undefined && !names.includes(counter))
    fail({ file: `--counter ${counter}` }, `there is no such counter; ${suggest(counter, names)}`);
  return ({ counters }) =>
    Math.max(
      0,
      counters.findIndex(({ name }) => name === counter),
    );
}

const position = ({ values }: Pick<PointResult, "values">, axis = ""): number =>
  Number(readInfinity(values[axis])) || 0;

/**
 * Links each point to the one before it, where the two differ in nothing but a higher SNR. Only then does one point
 * under the floor show that the next is too. Along any other axis a curve may rise, so every point is run.
 */
function chain(runs: readonly PointRun[]): void {
  const points = runs.map((run) => ({ ...run.task.point, run }));
  if (axisKindOf(points) !== "snr") return;
  const axis = axisOf(points);
  for (const line of linesOf(points)) {
    line.sort((a, b) => position(a, axis) - position(b, axis) || 0);
    for (const [i, { run, hashApartFromSnr, n0 }] of line.slice(1).entries()) {
      const isQuieter = Object.entries(n0).every(([channel, density]) => density <= line[i].n0[channel]);
      if (isQuieter && hashApartFromSnr === line[i].hashApartFromSnr) run.follows = line[i].run;
    }
  }
}

/** Puts points from two runs back into curves. */
function inOrder(points: PointResult[]): PointResult[] {
  const axis = axisOf(points);
  return linesOf(points).flatMap((line) => line.sort((a, b) => position(a, axis) - position(b, axis) || 0));
}
