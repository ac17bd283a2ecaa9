import type { Assignments } from "../graph/selection.js";
import { toJsonText } from "../text/infinity.js";

interface Located {
  readonly curve?: number;
  readonly values: Assignments;
  /** Absent from the results of release 0.1.0. */
  readonly n0?: Readonly<Record<string, number>>;
}

/** "snr" is the SNR of the whole system in dB, "decibels" that of some links only, and "plain" anything else. */
export type AxisKind = "snr" | "decibels" | "plain";

export const valuesKey = (values: Assignments): string => toJsonText(Object.entries(values).sort());

/** The variable along which a curve runs: the first swept one that takes numbers. */
export function axisOf(points: readonly Located[]): string | undefined {
  return Object.keys(points[0]?.values ?? {}).find((name) =>
    points.some(({ values }) => typeof values[name] === "number"),
  );
}

/** The points that differ only along the axis, each line in the order given. */
export function linesOf<T extends Located>(points: readonly T[]): T[][] {
  const axis = axisOf(points) ?? "";
  const lines = new Map<string, T[]>();
  for (const point of points) {
    const key = `${point.curve}${valuesKey({ ...point.values, [axis]: 0 })}`;
    if (!lines.get(key)?.push(point)) lines.set(key, [point]);
  }
  return [...lines.values()];
}

/** An axis is in dB if each step along it lowers some channel's N0 by that many dB. Its name counts only without such evidence. */
export function axisKindOf(points: readonly Located[]): AxisKind {
  const axis = axisOf(points) ?? "";
  const steps = linesOf(points.filter(({ values }) => typeof values[axis] === "number"))
    .flatMap((line) => line.slice(1).map((point, i) => slopesBetween(line[i], point, axis)))
    .filter((slopes) => slopes.length > 0);
  if (steps.length === 0) return axis === "snr" ? "snr" : "plain";
  if (!steps.every((slopes) => slopes.some((slope) => Math.abs(slope - 1) < 1e-4))) return "plain";
  return axis === "snr" || steps.flat().every((slope) => slope > 0) ? "snr" : "decibels";
}

/** For each noisy channel, the dB by which its N0 falls for one unit of the axis. */
function slopesBetween(from: Located, to: Located, axis: string): number[] {
  const step = Number(to.values[axis]) - Number(from.values[axis]);
  return Object.entries(from.n0 ?? {})
    .map(([channel, n0]) => (10 * Math.log10(n0 / (to.n0?.[channel] ?? 0))) / step)
    .filter(Number.isFinite);
}
