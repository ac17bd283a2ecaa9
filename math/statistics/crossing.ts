import { range } from "../sequences.js";
import { type Estimate, LineFit, type Observation, Z95 } from "./line-fit.js";

export interface Crossing extends Estimate {
  readonly isExtrapolated: boolean;
  /** The index of the first of the two points that it is read from. */
  readonly start: number;
  /** About how far the curve's bend moves it. */
  readonly shift: number;
}

/** The indices i at which the points i and i + 1 lie either side of a level. Reaching it counts as passing it. */
export function crossedSteps(points: readonly { readonly y: number }[], level: number): number[] {
  const isAbove = points.map(
    ({ y }) => y > level || (y === level && points.every((point) => point.y <= level)),
  );
  return range(0, points.length - 1).filter((i) => isAbove[i] !== isAbove[i + 1]);
}

/** Of several crossings, the one after which a curve stays below; failing that, the first. */
export function chosenStep(points: readonly { readonly y: number }[], level: number): number | undefined {
  return crossedSteps(points, level).at((points.at(-1)?.y ?? level) <= level ? -1 : 0);
}

/**
 * Where a curve, sorted by x, crosses `level`: on the line between the two points either side.
 * The error covers their noise and, where there is a third point, the curve's bend between them.
 */
export function crossingOf(
  points: readonly Observation[],
  level: number,
  mayExtrapolate: boolean,
): Crossing | undefined {
  const step = chosenStep(points, level);
  const isExtrapolated = step === undefined;
  if (points.length < 2 || (isExtrapolated && !mayExtrapolate)) return undefined;
  const gap = (at: number): number => Math.abs((points.at(at) as Observation).y - level);
  const start = step ?? (gap(0) < gap(-1) ? 0 : points.length - 2);
  const [a, b] = points.slice(start);
  const line = new LineFit([a, b]);
  const { value, standardError } = line.solve(level);
  // An end that turns away from the level would put the crossing back among the points.
  const turnsAway = isExtrapolated && (gap(0) < gap(-1) ? value > a.x : value < b.x);
  if (!Number.isFinite(value) || turnsAway) return undefined;

  const third = points[start - 1] ?? points[start + 2];
  const bend = third ? ((third.y - b.y) / (third.x - b.x) - line.slope.value) / (third.x - a.x) : 0;
  const shift = (bend * (value - a.x) * (value - b.x)) / line.slope.value;
  return {
    value,
    standardError: Math.hypot(standardError, Number.isFinite(shift) ? shift / Z95 : 0),
    isExtrapolated,
    start,
    shift: Number.isFinite(shift) ? shift : 0,
  };
}
