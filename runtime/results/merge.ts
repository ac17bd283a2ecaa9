import { range } from "../../math/sequences.js";
import type { Catalog } from "../block/catalog.js";
import { fail } from "../input-error.js";
import { pointLabel } from "../sweep/point.js";
import { addTallies } from "../sweep/tally.js";
import { curveKey, differences, valuesKey } from "./earlier-run.js";
import { graphOfCurve } from "./experiment.js";
import {
  countedResult,
  counterShapesOf,
  type FrameSpan,
  type PointResult,
  type Results,
  shardSpan,
  tallyOf,
} from "./results.js";

export interface NamedResults {
  readonly file: string;
  readonly results: Results;
}

export interface Merged {
  readonly results: Results;
  /** Shards whose frames are absent or incomplete at some point. */
  readonly missingShards: readonly number[];
  /** Files with frames that another file holds too. Those were counted once. */
  readonly repeated: readonly string[];
}

interface Piece {
  readonly file: string;
  readonly point: PointResult;
}

/** Adds up runs of the same points over different frames. */
export function mergeResults(inputs: readonly NamedResults[], catalog: Catalog): Merged {
  const [{ results: first }] = inputs;
  const keyOf = ({ curves }: Results, point: PointResult): string =>
    curveKey(curves[point.curve]) + valuesKey(point.values);
  const pieces = new Map(first.points.map((point): [string, Piece[]] => [keyOf(first, point), []]));
  for (const { file, results } of inputs) {
    const refuse = (why: string): never => fail({ file }, `${why}; merge only the shards of one command`);
    for (const property of ["release", "seed"] as const) {
      if (results[property] !== first[property])
        refuse(`its ${property} is ${results[property]}, but that of ${inputs[0].file} is ${first[property]}`);
    }
    if (results.points.length !== first.points.length) refuse(`it has other points than ${inputs[0].file}`);
    for (const point of results.points) {
      const others =
        pieces.get(keyOf(results, point)) ?? refuse(`${inputs[0].file} has no point ${pointLabel(point)}`);
      const model = others[0]?.point ?? point;
      if (model.hash !== point.hash) {
        const build =
          (of: Results, { curve, values }: PointResult) =>
          () =>
            graphOfCurve(of, curve, catalog).at(values);
        refuse(
          `it was made by a different graph: ${differences(build(results, point), build(first, model), ["here", `in ${inputs[0].file}`])}`,
        );
      }
      others.push({ file, point });
    }
  }

  const whole = inputs.map(({ results }) => results.shard ?? results.mergeOf).find(Boolean);
  const repeated = new Set<string>();
  const points = [...pieces.values()].map((all) => added(all[0].point, distinct(all, repeated), whole?.frames));
  const missingShards = range(1, (whole?.count ?? 0) + 1).filter(
    (index) => whole && !points.every(({ ranges }) => covers(ranges, shardSpan({ ...whole, index }))),
  );
  const mergeOf = whole && missingShards.length > 0 ? { count: whole.count, frames: whole.frames } : undefined;
  return { results: { ...first, shard: undefined, mergeOf, points }, missingShards, repeated: [...repeated] };
}

function covers(ranges: readonly FrameSpan[], [start, end]: FrameSpan): boolean {
  return start === end || ranges.some(([from, to]) => from <= start && end <= to);
}

/** Drops a piece that lies within a larger one. Counts cannot be taken apart, so any other overlap is refused. */
function distinct(pieces: readonly Piece[], repeated: Set<string>): PointResult[] {
  const kept: Piece[] = [];
  for (const piece of pieces.toSorted((a, b) => b.point.frames - a.point.frames)) {
    const { ranges } = piece.point;
    const other = kept.find(({ point }) =>
      point.ranges.some(([from, to]) => ranges.some(([start, end]) => start < to && from < end)),
    );
    if (!other) kept.push(piece);
    else if (ranges.every((span) => covers(other.point.ranges, span))) repeated.add(piece.file);
    else
      fail(
        { file: piece.file },
        `some of its frames are also in ${other.file}, and would count twice; merge the shards of one split`,
      );
  }
  return kept.map(({ point }) => point);
}

function added(model: PointResult, points: readonly PointResult[], frames?: number): PointResult {
  const ranges: [number, number][] = [];
  for (const [start, end] of points.flatMap((point) => point.ranges).sort(([a], [b]) => a - b)) {
    const last = ranges.at(-1);
    if (last?.[1] === start) last[1] = end;
    else ranges.push([start, end]);
  }
  const tally = points.map((point) => tallyOf(point, Object.keys(model.counters))).reduce(addTallies);
  const stop = frames === undefined ? points[0].stop : covers(ranges, [0, frames]) ? "frames" : "unfinished";
  return { ...model, stop, ranges, ...countedResult(counterShapesOf(points[0]), tally) };
}
