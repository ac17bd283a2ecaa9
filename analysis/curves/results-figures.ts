import type { SnrConvention } from "../../runtime/block/shapes.js";
import type { Assignments } from "../../runtime/graph/selection.js";
import { fail } from "../../runtime/input-error.js";
import type { PointResult, Results } from "../../runtime/results/results.js";
import { axisKindOf, axisOf } from "../../runtime/sweep/axis.js";
import { pointLabel } from "../../runtime/sweep/point.js";
import { suggest, valueText } from "../../runtime/text/phrases.js";
import type { TheoryCurve } from "../theory.js";
import type { Curve, Figure, Mark, Measure } from "./figure.js";
import { snrName } from "./snr-name.js";
import { offsetFromAxis, onOneSnrScale } from "./snr-scale.js";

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

function conventionOf(points: readonly Pick<PointResult, "snrPer">[]): Curve["snrPer"] {
  const conventions = new Set(points.flatMap(({ snrPer }) => snrPer));
  return conventions.size > 1 ? "mixed" : [...conventions][0];
}

function axisFor(
  points: readonly Pick<PointResult, "values" | "n0" | "snrs" | "snrPer">[],
): Pick<Figure, "axis" | "isInDecibels" | "xLabel"> {
  const [axis, kind] = [axisOf(points), axisKindOf(points)];
  const name =
    (kind === "snr" && offsetFromAxis(points) === 0 && snrName(points.flatMap(({ snrPer }) => snrPer))) ||
    (axis ?? "");
  return { axis, isInDecibels: kind !== "plain", xLabel: kind === "plain" ? name : `${name} (dB)` };
}

export function measureLabel({ metric = "ber", counter = "total" }: Measure): string {
  return `${METRIC_NAMES[metric]}${counter === "total" ? "" : ` of ${counter}`}`;
}

/** One figure, or one for each of a study's. `theoryOf` gives the lines to draw with a curve. */
export function figuresOf(...args: Parameters<typeof figuresAsMeasured>): Figure[] {
  return figuresAsMeasured(...args).map(onOneSnrScale);
}

/** The same, with each curve's SNR as its own graph measures it. */
export function figuresAsMeasured(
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
      ).map((line): Curve => ({ ...line, beside: points.filter((point) => point.curve === curve) })),
    );
    const isSnr = axisKindOf(points) === "snr";
    const curves = [...simulatedCurves({ ...results, points }, measure), ...lines].map((curve) => ({
      ...curve,
      snrPer: isSnr ? conventionOf(curve.beside ?? curve.marks.flatMap(({ point }) => point ?? [])) : undefined,
    }));
    return {
      title: results.title,
      subtitle: figure ?? selectionText(results),
      figure,
      ...axisFor(points),
      yLabel: measureLabel(measure),
      curves,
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
    ...axisFor(curves[0].points.map(({ values }) => ({ values, snrPer }))),
    yLabel: METRIC_NAMES.ber,
    curves: theoryLines(curves),
  };
}

/** What all curves share: "m2, nr=3". */
export function selectionText({ curves }: Results): string {
  const choices = curves.map(({ variants, set }) => [
    ...variants,
    ...Object.entries(set).map(([name, value]) => `${name}=${valueText(value)}`),
  ]);
  return choices[0].filter((choice) => choices.every((own) => own.includes(choice))).join(", ");
}
