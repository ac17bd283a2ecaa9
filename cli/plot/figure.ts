import type { SnrConvention } from "../../runtime/block/shapes.js";
import type { Assignments } from "../../runtime/graph/selection.js";
import { fail } from "../../runtime/input-error.js";
import type { Metric, PointResult, Results } from "../../runtime/results/results.js";
import { axisOf, pointLabel } from "../../runtime/sweep/point.js";
import { suggest } from "../../runtime/text/phrases.js";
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
  /** The results that it was drawn from. */
  readonly results?: Results;
}

export interface Figure {
  readonly title: string;
  readonly subtitle: string;
  /** Which of a study's figures it is. */
  readonly figure?: string;
  readonly xLabel: string;
  readonly yLabel: string;
  readonly curves: readonly Curve[];
}

/** Which rate of which counter to draw. */
export interface Measure {
  readonly metric?: Metric;
  readonly counter?: string;
}

const METRIC_NAMES = { ber: "Bit error rate", fer: "Frame error rate", ser: "Symbol error rate" };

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

/** A study's label, or else the curve's variants; then the other swept values. */
export function curveLabel({ curves, graphs }: Results, { curve }: PointResult, values: Assignments): string {
  const { name, variants, graph } = curves[curve];
  const base = curves.length > 1 ? variants.join(",") || "default" : "";
  return (
    `${name || base} ${pointLabel({ values })}`.trim() ||
    pointLabel({ variants, values: {} }) ||
    graphs[graph].name
  );
}

export function simulatedCurves(
  results: Results,
  { metric = "ber", counter = "total" }: Measure = {},
): Curve[] {
  const names = results.points.flatMap(({ counters }) => Object.keys(counters));
  if (!names.includes(counter))
    fail({ file: `--counter ${counter}` }, `there is no such counter; ${suggest(counter, names)}`);
  const counted = results.points.filter(
    ({ counters }) => Object.hasOwn(counters, counter) && counters[counter][metric] !== undefined,
  );
  if (counted.length === 0)
    fail({ file: `--metric ${metric}` }, `${counter} does not count symbols; make it a symbol-error-counter`);
  const markOf = (point: PointResult): Omit<Mark, "x"> => {
    const [lower, upper] = point.counters[counter][`${metric}Interval`] ?? [];
    return { y: point.counters[counter][metric] ?? null, lower, upper, point };
  };
  const curves = curvesBy(
    counted.filter(({ frames }) => frames > 0),
    (point, values) => curveLabel(results, point, values),
    markOf,
  );
  return curves.map((curve) => ({ ...curve, results }));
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

export function measureLabel({ metric = "ber", counter = "total" }: Measure): string {
  return `${METRIC_NAMES[metric]}${counter === "total" ? "" : ` of ${counter}`}`;
}

/** One figure, or one for each of a study's. `theoryOf` gives the lines to draw with a curve. */
export function figuresOf(
  results: Results,
  measure: Measure = {},
  theoryOf?: (curve: number) => readonly TheoryCurve[],
): Figure[] {
  return [...new Set(results.curves.map(({ figure }) => figure))].map((figure) => {
    const points = results.points.filter(({ curve }) => results.curves[curve].figure === figure);
    const lines = [...new Set(points.map(({ curve }) => curve))].flatMap((curve) =>
      theoryLines(
        theoryOf?.(curve) ?? [],
        measure,
        results.curves.length > 1 ? [results.curves[curve].name] : [],
      ),
    );
    return {
      title: results.title,
      subtitle: figure ?? selectionText(results),
      figure,
      xLabel: axisLabel(
        axisOf(points),
        points.flatMap(({ snrPer }) => snrPer),
      ),
      yLabel: measureLabel(measure),
      curves: [...simulatedCurves({ ...results, points }, measure), ...lines],
    };
  });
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
