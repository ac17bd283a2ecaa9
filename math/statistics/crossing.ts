import { type Estimate, LineFit, type Observation, Z95 } from "./line-fit.js";

export interface Crossing extends Estimate {
  readonly isExtrapolated: boolean;
}

/**
 * Where a falling curve, sorted by x, last comes down to `level`: on the line between the two points either side.
 * The error covers their noise and, where there is a third point, the curve's bend between them.
 */
export function crossingOf(
  points: readonly Observation[],
  level: number,
  mayExtrapolate: boolean,
): Crossing | undefined {
  const above = points.findLastIndex(({ y }) => y >= level);
  const isOnLastPoint = above > 0 && above === points.length - 1 && points[above].y === level;
  const isExtrapolated = above < 0 || (above === points.length - 1 && !isOnLastPoint);
  if (points.length < 2 || (isExtrapolated && !mayExtrapolate)) return undefined;
  const start = Math.max(0, Math.min(above, points.length - 2));
  const [a, b] = points.slice(start);
  const line = new LineFit([a, b]);
  if (!(line.slope.value < 0)) return undefined;

  const { value, standardError } = line.solve(level);
  const third = points[start - 1] ?? points[start + 2];
  const bend = third ? ((third.y - b.y) / (third.x - b.x) - line.slope.value) / (third.x - a.x) : 0;
  const shift = (bend * (value - a.x) * (value - b.x)) / line.slope.value;
  return { value, standardError: Math.hypot(standardError, shift / Z95), isExtrapolated };
}
