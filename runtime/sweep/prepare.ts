import { readRange } from "../engine/frame.js";
import { hashOf } from "../graph/fingerprint.js";
import type { Graph } from "../graph/graph.js";
import { fail, type Place } from "../input-error.js";
import { RELEASE } from "../package.js";
import { EarlierRun, valuesKey } from "../results/earlier-run.js";
import { experimentOf } from "../results/experiment.js";
import {
  type PointResult,
  RESULTS_VERSION,
  type Results,
  type Shard,
  shardSpan,
  tallyOf,
} from "../results/results.js";
import { readInfinity } from "../text/infinity.js";
import type { Job } from "./chunk-runner.js";
import { type Axis, gridOf, requireFewPoints } from "./grid.js";
import { axisOf, pointOf, requireTotal } from "./point.js";
import { PointRun } from "./point-run.js";
import { mergeRules, type StopRule, stopRuleOf } from "./stop-rule.js";

export interface CurveRequest {
  readonly name?: string;
  readonly figure?: string;
  readonly graph: Graph;
  readonly sweep?: Readonly<Record<string, Axis>>;
  /** Over the graph's own stop rule, and under the run's. */
  readonly stop?: Partial<StopRule>;
}

export interface RunOptions extends Partial<StopRule> {
  readonly seed?: number;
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
  const shard = shardOf(options);
  const [first, end] = shard ? shardSpan(shard) : [0];

  const curves = requests.map((request) => ({ ...request, grid: gridOf(request.graph, request.sweep) }));
  requireFewPoints(curves.reduce((total, { grid }) => total + grid.length, 0));
  const points = curves.map(({ graph, grid }) => grid.map((values) => pointOf(graph, values)));
  const earlier = resume && new EarlierRun(resume, curves, { seed, shard, place: resumePlace });

  const runs = curves.flatMap(({ graph, stop = {} }, curve) => {
    const asked = stopRuleOf(graph, mergeRules(stop, options));
    const rule =
      end === undefined
        ? asked
        : { errors: Infinity, precision: 0, maxSeconds: Infinity, floor: 0, maxFrames: end - first };
    const own = points[curve].map((point) => {
      requireTotal(graph, point.counters);
      const before = earlier?.take(curve, point.values);
      const counted = before && {
        tally: tallyOf(
          before,
          point.counters.map(({ name }) => name),
        ),
        seconds: before.seconds ?? 0,
      };
      return new PointRun({ curve, variants: graph.variants, point, rule, first, earlier: counted });
    });
    if (rule.floor > 0) chain(own);
    return own;
  });

  const { folders, ...experiment } = experimentOf(curves);
  const kept = earlier?.keptBeside(experiment) ?? { ...experiment, points: [] };
  const hash = hashOf(runs.map(({ task }) => task.point.hash));
  return {
    job: { ...experiment, folders, seed, batchSize, profile },
    runs,
    resultsWith: (now) => {
      const all = kept.points.length > 0 ? inOrder([...now, ...kept.points]) : now;
      return {
        version: RESULTS_VERSION,
        release: RELEASE,
        seed,
        title,
        hash,
        shard,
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
  const place = { file: `--shard ${shard.index}/${shard.count}` };
  if (!(shard.index >= 1 && shard.index <= shard.count))
    fail(place, `shards count from 1 to ${shard.count}; use one of those`);
  if (maxFrames === undefined) fail(place, "shards divide a fixed number of frames; give --max-frames");
  const other = Object.entries(mergeRules(options)).find(
    ([name, value]) => name !== "maxFrames" && value !== Infinity,
  );
  if (other) fail(place, `a shard runs all of its frames, so it cannot stop by ${other[0]}; drop that option`);
  return { ...shard, frames: maxFrames };
}

const position = ({ values }: Pick<PointResult, "values">, axis = ""): number =>
  Number(readInfinity(values[axis])) || 0;

/** Links each point to the one before it on its curve: at the next lower SNR, or along any other axis the previous one. */
function chain(runs: readonly PointRun[]): void {
  const axis = axisOf(runs.map(({ task }) => task.point));
  const ordered =
    axis === "snr"
      ? runs.toSorted((a, b) => position(a.task.point, axis) - position(b.task.point, axis) || 0)
      : runs;
  const last = new Map<string, PointRun>();
  for (const run of ordered) {
    const line = valuesKey({ ...run.task.point.values, [axis ?? ""]: 0 });
    run.follows = last.get(line);
    last.set(line, run);
  }
}

/** Puts points from two runs back into curves. */
function inOrder(points: PointResult[]): PointResult[] {
  const axis = axisOf(points) ?? "";
  const lines = points.map(({ curve, values }) => `${curve}${valuesKey({ ...values, [axis]: 0 })}`);
  const ranked = points.map((point, i) => ({ point, line: lines.indexOf(lines[i]) }));
  return ranked
    .sort((a, b) => a.line - b.line || position(a.point, axis) - position(b.point, axis) || 0)
    .map(({ point }) => point);
}
