import { sum } from "../math/sequences.js";
import type { Crossing } from "../math/statistics/crossing.js";
import type { Estimate } from "../math/statistics/line-fit.js";
import { Z95 } from "../math/statistics/line-fit.js";
import type { FrameErrors } from "../math/statistics/paired.js";
import { firstFrames, varianceOfSum } from "../math/statistics/paired.js";
import { isWeighted } from "../runtime/engine/sampling.js";
import type { PointResult, Results } from "../runtime/results/results.js";
import { mainCounterOf } from "../runtime/results/results.js";
import type { Metric } from "../runtime/sweep/tally.js";
import { FAILING_FRAMES_KEPT } from "../runtime/sweep/tally.js";
import { commandLine } from "../runtime/text/command-line.js";
import type { Curve, Mark } from "./curves/figure.js";
import { counterOfCurve } from "./curves/results-figures.js";

// What two curves that ran the same frames say of each other.

/** The frames that both curves ran at one point, by who lost them. */
export interface PairedCounts {
  readonly x: number;
  readonly frames: number;
  readonly both: number;
  readonly onlyBaseline: number;
  readonly onlyThis: number;
  /** Commands that show a frame that only the baseline lost, and one that only this curve lost. */
  readonly traces: { readonly onlyBaseline?: string; readonly onlyThis?: string };
}

/** Only the frames that the graph's main counter lost are recorded. */
function recordsLosses(curve: Curve): boolean {
  const point = curve.marks[0]?.point;
  return (
    point !== undefined &&
    !counterOfCurve(curve)?.sums &&
    curve.counter === mainCounterOf({ curves: [] }, point)
  );
}

/** The frames from 0 in which every failure is known. */
function knownFrames({ ranges: [first], failingFrames }: PointResult): number {
  const end = first?.[0] === 0 ? first[1] : 0;
  return failingFrames.length < FAILING_FRAMES_KEPT
    ? end
    : Math.min(end, failingFrames[failingFrames.length - 1] + 1);
}

export function pairedCounts(baseline: Curve, curve: Curve): PairedCounts[] {
  const [theirs, own] = [baseline.results, curve.results];
  if (!theirs || !own || !shareFrames(baseline, curve)) return [];
  return curve.marks.flatMap(({ x, point }) => {
    const other = baseline.marks.find((mark) => mark.x === x)?.point;
    // Weighted frames are drawn in each curve's own way, so they are not the same frames.
    const frames =
      point && other && !isWeighted(point.rare) && !isWeighted(other.rare)
        ? Math.min(knownFrames(point), knownFrames(other))
        : 0;
    if (!point || !other || frames === 0) return [];
    const [theirLosses, ownLosses] = [other, point].map(
      ({ failingFrames }) => new Set(failingFrames.filter((index) => index < frames)),
    );
    const onlyBaseline = [...theirLosses].filter((index) => !ownLosses.has(index));
    const onlyThis = [...ownLosses].filter((index) => !theirLosses.has(index));
    const traces = {
      onlyBaseline: traceCommand(theirs, other, onlyBaseline[0]),
      onlyThis: traceCommand(own, point, onlyThis[0]),
    };
    return [
      {
        x,
        frames,
        both: ownLosses.size - onlyThis.length,
        onlyBaseline: onlyBaseline.length,
        onlyThis: onlyThis.length,
        traces,
      },
    ];
  });
}

function traceCommand(
  { curves, graphs, seed }: Results,
  { curve, values }: PointResult,
  frame?: number,
): string | undefined {
  const { graph, variants, set, patches, dependencies = [] } = curves[curve];
  const plugins = new Set(dependencies.filter(({ kind }) => kind === "plugin").map(({ path }) => path));
  // What a program has patched or defined cannot be said on a command line.
  if (frame === undefined || patches || plugins.has(undefined)) return undefined;
  return commandLine(
    "trace",
    graphs[graph].reference,
    { variants, set: { ...set, ...values } },
    { plugin: [...plugins], seed, frame },
  );
}

function shareFrames(a: Curve, b: Curve): boolean {
  return (
    [a, b].every(recordsLosses) &&
    a.results?.seed === b.results?.seed &&
    a.results?.release === b.results?.release
  );
}

/** Where a curve crosses a level, and the marks that this was read from. */
export interface Reading {
  readonly curve: Curve;
  readonly crossing: Crossing;
  readonly marks: readonly Mark[];
}

/**
 * The baseline's crossing less the other's, with the error that their shared frames leave. Frames that only one curve
 * ran add noise that does not cancel, so they are left out where that gives the narrower interval.
 */
export function pairedGain(
  readings: readonly [baseline: Reading, own: Reading],
  metric: Metric,
  level: number,
): Estimate | undefined {
  if (!shareFrames(readings[0].curve, readings[1].curve)) return undefined;
  const ends = readings.flatMap(({ curve, marks }) =>
    marks.map((mark) => ({ mark, errors: errorsAt(mark.point, curve, metric) as FrameErrors })),
  );
  if (ends.some(({ errors }) => !errors)) return undefined;
  const bend = (readings[0].crossing.shift - readings[1].crossing.shift) / Z95;
  const estimateOn = (points: readonly FrameErrors[]): Estimate => {
    const logs = ends.map(({ mark, errors }, i) =>
      Math.log((Number(mark.y) * (points[i].sum / points[i].frames)) / (errors.sum / errors.frames)),
    );
    let value = 0;
    const terms = [1, -1].flatMap((sign, curve) => {
      const [at, next] = [2 * curve, 2 * curve + 1];
      const slope = (logs[next] - logs[at]) / (ends[next].mark.x - ends[at].mark.x);
      const share = (level * Math.LN10 - logs[at]) / (logs[next] - logs[at]);
      value += sign * (ends[at].mark.x + (level * Math.LN10 - logs[at]) / slope);
      return [
        [(sign * (1 - share)) / slope, points[at]] as const,
        [(sign * share) / slope, points[next]] as const,
      ];
    });
    // Curves that happened to lose the same frames may yet differ, so each point allows for one usual frame that only it loses.
    const unseen = sum(
      terms.map(([factor, { sum: errors, squares }]) => ((factor * squares) / errors ** 2) ** 2),
    );
    return { value, standardError: Math.sqrt(varianceOfSum(terms) + unseen + bend ** 2) };
  };
  const sharedAt = (x: number): number =>
    Math.min(...ends.flatMap(({ mark, errors }) => (mark.x === x ? errors.frames : [])));
  const [whole, shared] = [
    ends.map(({ errors }) => errors),
    ends.map(({ mark, errors }) => firstFrames(errors, sharedAt(mark.x))),
  ];
  const estimates = [whole, shared]
    .filter((points) => points.every(({ errors }) => errors.size >= FEWEST_PAIRED))
    .map(estimateOn);
  return estimates
    .filter(({ standardError }) => standardError > 0)
    .sort((a, b) => a.standardError - b.standardError)[0];
}

/** Fewer failures say too little about how two curves go together. */
const FEWEST_PAIRED = 20;

function errorsAt(
  point: PointResult | undefined,
  { counter = "total" }: Curve,
  metric: Metric,
): FrameErrors | undefined {
  if (!point || isWeighted(point.rare) || metric === "ser" || knownFrames(point) === 0) return undefined;
  const { bitErrors, squaredBitErrors, events, frameErrors = events ?? 0 } = point.counters[counter];
  const byBits = metric === "ber" && events === undefined;
  if (byBits && !point.failingBits) return undefined;
  const known = knownFrames(point);
  const errors = point.failingFrames.flatMap((frame, i) =>
    frame < known ? [[frame, (byBits && point.failingBits?.[i]) || 1] as const] : [],
  );
  return {
    frames: point.frames,
    sum: byBits ? bitErrors : frameErrors,
    squares: byBits ? squaredBitErrors : frameErrors,
    known,
    errors: new Map(errors),
  };
}
