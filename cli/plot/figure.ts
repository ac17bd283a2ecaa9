import type { SnrConvention } from "../../runtime/block/shapes.js";
import type { Assignments } from "../../runtime/graph/selection.js";
import { pointLabel } from "../../runtime/sweep/point.js";
import type { CounterResult, PointResult, Results } from "../../runtime/sweep/results.js";
import type { TheoryCurve } from "../analysis/theory.js";
import { selectionText } from "../format/results-table.js";
import { snrName } from "../format/snr.js";

export interface Mark {
  readonly x: number;
  /** Null where no error was seen, so that only `upper` is known. */
  readonly y: number | null;
  readonly lower?: number;
  readonly upper?: number;
  /** The simulated point behind it. */
  readonly point?: PointResult;
}

export interface Curve {
  readonly label: string;
  readonly marks: readonly Mark[];
  /** Drawn dashed and without markers, as theory is. */
  readonly isLine?: boolean;
}

export interface Figure {
  readonly title: string;
  readonly subtitle: string;
  readonly xLabel: string;
  readonly yLabel: string;
  readonly curves: readonly Curve[];
}

/** Which rate of which counter to draw. */
export interface Measure {
  readonly metric?: "ber" | "fer" | "ser";
  readonly counter?: string;
}

const METRIC_NAMES = { ber: "Bit error rate", fer: "Frame error rate", ser: "Symbol error rate" };

/** The variable on the x axis: the first swept one that takes numbers. */
export function axisOf(points: readonly { values: Assignments }[]): string | undefined {
  return Object.keys(points[0]?.values ?? {}).find((name) =>
    points.some(({ values }) => typeof values[name] === "number"),
  );
}

/** A curve for each setting of everything but the x axis. Points at infinity have no place on it. */
function curvesBy<T extends { values: Assignments }>(
  points: readonly T[],
  labelOf: (point: T, others: Assignments) => string,
  markOf: (point: T) => Omit<Mark, "x">,
): Curve[] {
  const axis = axisOf(points) ?? "";
  const curves = new Map<string, Mark[]>();
  for (const point of points) {
    const { [axis]: x = 0, ...others } = point.values;
    const label = labelOf(point, others);
    if (typeof x === "number") curves.set(label, [...(curves.get(label) ?? []), { x, ...markOf(point) }]);
  }
  return [...curves].map(([label, marks]) => ({ label, marks: marks.sort((a, b) => a.x - b.x) }));
}

export function simulatedCurves(
  { points, graph }: Results,
  { metric = "ber", counter = "total" }: Measure = {},
): Curve[] {
  const markOf = (point: PointResult): Omit<Mark, "x"> => {
    const counts: CounterResult = point.counters[counter];
    const [lower, upper] = counts[`${metric}Interval`] ?? [];
    return { y: counts[metric] ?? null, lower, upper, point };
  };
  const measured = points.filter(
    ({ frames, counters }) =>
      frames > 0 && Object.hasOwn(counters, counter) && counters[counter][metric] !== undefined,
  );
  return curvesBy(measured, (point, values) => pointLabel({ ...point, values }) || graph.name, markOf);
}

/** The curves of the total, or if there are none, those of the links. */
export function theoryLines(
  curves: readonly TheoryCurve[],
  { metric = "ber" }: Measure = {},
  variants: readonly string[] = [],
): Curve[] {
  const ofMetric = curves.filter(({ quantity }) => quantity === metric);
  const ofTotal = ofMetric.filter(({ of }) => of === "total");
  return (ofTotal.length > 0 ? ofTotal : ofMetric).flatMap(({ of, kind, basis, points }) => {
    const labelOf = (_: unknown, values: Assignments): string =>
      `${pointLabel({ variants, values })} ${of === "total" ? "theory" : of}: ${kind} (${basis})`.trim();
    return curvesBy(points, labelOf, ({ value }) => ({ y: value })).map((curve) => ({
      ...curve,
      isLine: true,
    }));
  });
}

export function axisLabel(axis: string | undefined, snrPer: readonly SnrConvention[]): string {
  return axis === "snr" && snrPer.length > 0 ? `${snrName(snrPer)} (dB)` : (axis ?? "");
}

export function figureOf(results: Results, measure: Measure = {}): Figure {
  const { metric = "ber", counter = "total" } = measure;
  return {
    title: results.graph.title,
    subtitle: selectionText(results),
    xLabel: axisLabel(
      axisOf(results.points),
      results.points.flatMap(({ snrPer }) => snrPer),
    ),
    yLabel: `${METRIC_NAMES[metric]}${counter === "total" ? "" : ` of ${counter}`}`,
    curves: simulatedCurves(results, measure),
  };
}

export function theoryFigure(
  title: string,
  snrPer: readonly SnrConvention[],
  curves: readonly TheoryCurve[],
): Figure {
  return {
    title,
    subtitle: "",
    xLabel: axisLabel(axisOf(curves[0].points), snrPer),
    yLabel: METRIC_NAMES.ber,
    curves: theoryLines(curves),
  };
}
