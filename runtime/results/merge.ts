import { range } from "../../math/sequences.js";
import type { Catalog } from "../block/catalog.js";
import { boundaryFrom, isUnfinished, type Sampling } from "../engine/sampling.js";
import { fail } from "../input-error.js";
import { valuesKey } from "../sweep/axis.js";
import { pointLabel } from "../sweep/point.js";
import { addTallies } from "../sweep/tally.js";
import { toJsonText } from "../text/infinity.js";
import { changedDependency, differences } from "./differences.js";
import { curveKey } from "./earlier-run.js";
import { graphOfCurve } from "./experiment.js";
import {
  countedIn,
  countedResult,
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
  /** True if it comes from an earlier merge with shards missing. */
  readonly isMerge: boolean;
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
        const changed = changedDependency(
          first.curves[model.curve].dependencies,
          results.curves[point.curve].dependencies,
        );
        if (changed) refuse(`${changed} is not the one that made ${inputs[0].file}`);
        const build =
          (of: Results, { curve, values }: PointResult) =>
          () =>
            graphOfCurve(of, curve, catalog).at(values);
        refuse(
          `it was made by a different graph: ${differences(build(results, point), build(first, model), ["here", `in ${inputs[0].file}`])}`,
        );
      }
      const drawn = others.find((other) => isChosen(other.point))?.point;
      if (drawn && isChosen(point) && methodOf(drawn) !== methodOf(point))
        refuse(
          `its frames at ${pointLabel(point) || "the point"} were drawn by another law than the others', through --rare or --counter`,
        );
      others.push({ file, point, isMerge: results.mergeOf !== undefined });
    }
  }

  const whole = inputs.map(({ results }) => results.shard ?? results.mergeOf).find(Boolean);
  const repeated = new Set<string>();
  const points = [...pieces.values()].map((all) =>
    added(all[0].point, distinct(withOneMethod(all), repeated), whole?.frames),
  );
  const missingShards = range(1, (whole?.count ?? 0) + 1).filter(
    (index) =>
      whole &&
      !points.every(({ ranges, rare }) => covers(ranges, inWholeIslands(shardSpan({ ...whole, index }), rare))),
  );
  const mergeOf = whole && missingShards.length > 0 ? { count: whole.count, frames: whole.frames } : undefined;
  const warnings = [...new Set(inputs.flatMap(({ results }) => results.warnings ?? []))];
  return {
    results: {
      ...first,
      shard: undefined,
      mergeOf,
      warnings: warnings.length > 0 ? warnings : undefined,
      points,
    },
    missingShards,
    repeated: [...repeated],
  };
}

/** False while a point has no frames, or those that it has were run while its method was still being chosen. */
function isChosen({ frames, rare }: PointResult): boolean {
  return frames > 0 && !isUnfinished(rare);
}

function methodOf({ rare }: PointResult): string {
  return toJsonText([rare?.law ?? null, rare?.annealing ?? null, rare?.annealing && rare.counter]);
}

/** A shard that was stopped during a point's check has not run that point. */
function withOneMethod(pieces: readonly Piece[]): readonly Piece[] {
  const finished = pieces.filter(({ point }) => !isUnfinished(point.rare));
  return finished.some(({ point }) => isChosen(point)) ? finished : pieces;
}

function inWholeIslands([start, end]: FrameSpan, sampling?: Sampling): FrameSpan {
  return [boundaryFrom(start, sampling), boundaryFrom(end, sampling)];
}

function covers(ranges: readonly FrameSpan[], [start, end]: FrameSpan): boolean {
  return start === end || ranges.some(([from, to]) => from <= start && end <= to);
}

function joined(spans: readonly FrameSpan[]): FrameSpan[] {
  const ranges: [number, number][] = [];
  for (const [start, end] of spans.toSorted(([a], [b]) => a - b)) {
    const last = ranges.at(-1);
    if (last && last[1] >= start) last[1] = Math.max(last[1], end);
    else ranges.push([start, end]);
  }
  return ranges;
}

/**
 * Drops a piece that lies within a larger one, and an earlier merge whose shards are all given again.
 * Counts cannot be taken apart, so any other overlap is refused.
 */
function distinct(all: readonly Piece[], repeated: Set<string>): PointResult[] {
  const ofShards = joined(all.flatMap(({ point, isMerge }) => (isMerge ? [] : point.ranges)));
  const isOutdated = ({ point: { ranges }, isMerge }: Piece): boolean =>
    isMerge && ranges.length > 0 && ranges.every((span) => covers(ofShards, span));
  const pieces = all.filter((piece) => !isOutdated(piece));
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
        `some of its frames are also in ${other.file}, and would count twice; ${piece.isMerge || other.isMerge ? "name every shard again, so that they replace the earlier merge" : "merge the shards of one split"}`,
      );
  }
  return kept.map(({ point }) => point);
}

function added(model: PointResult, points: readonly PointResult[], frames?: number): PointResult {
  const ranges = joined(points.flatMap((point) => point.ranges));
  const counted = points[0].frames > 0 ? points.filter((point) => point.frames > 0) : [points[0]];
  const tally = counted.map((point) => tallyOf(point, Object.keys(model.counters))).reduce(addTallies);
  const stop = frames === undefined ? points[0].stop : covers(ranges, [0, frames]) ? "frames" : "unfinished";
  return {
    ...model,
    stop,
    ranges,
    ...countedResult(countedIn(points[0]), tally, points[0].rare),
    rare: points[0].rare,
  };
}
