import type { Interval } from "../../math/statistics/intervals.js";
import type { SnrConvention } from "../../runtime/block/shapes.js";
import { isFromBeforeChecks } from "../../runtime/engine/sampling.js";
import type { Assignments } from "../../runtime/graph/selection.js";
import { fail } from "../../runtime/input-error.js";
import { type AnyCounterResult, isStatistic, isTrusted } from "../../runtime/results/counter-result.js";
import type { CurveRecord } from "../../runtime/results/experiment.js";
import type { PointResult, Results } from "../../runtime/results/results.js";
import { mainCounterOf } from "../../runtime/results/results.js";
import { axisKindOf, axisOf } from "../../runtime/sweep/axis.js";
import { pointLabel } from "../../runtime/sweep/point.js";
import type { Metric } from "../../runtime/sweep/tally.js";
import { toJsonText } from "../../runtime/text/infinity.js";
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

export function simulatedCurves(results: Results, { metric = "ber", counter: asked }: Measure = {}): Curve[] {
  const counterOf = (point: PointResult): string => asked ?? mainCounterOf(results, point);
  const having = results.points.filter((point) => Object.hasOwn(point.counters, counterOf(point)));
  const [counter, names] = [
    counterOf(results.points[0]),
    results.points.flatMap(({ counters }) => Object.keys(counters)),
  ];
  if (having.length === 0)
    fail({ file: `--counter ${counter}` }, `there is no such counter; ${suggest(counter, names)}`);
  const counted = having.filter((point) => estimateOf(point.counters[counterOf(point)], metric));
  if (counted.length === 0)
    fail({ file: `--metric ${metric}` }, `${counter} does not count symbols; make it a symbol-error-counter`);

  const markOf = (point: PointResult): Omit<Mark, "x"> => {
    const {
      value,
      interval: [lower, upper],
    } = estimateOf(point.counters[counterOf(point)], metric) as Estimated;
    const isUntrusted = !isTrusted(point.counters[counterOf(point)], metric);
    return { y: value, lower, upper, point, ...(isUntrusted && { isUntrusted }) };
  };
  const curves = curvesBy(
    counted.filter(({ frames }) => frames > 0),
    (point, values) => curveLabel(results, point, values),
    markOf,
  );
  return curves.map((curve) => {
    const point = curve.marks[0].point as PointResult;
    const swapped = curve.marks.flatMap(({ x, y }) => (y === null ? [] : [{ x: y, y: x, point }]));
    return {
      ...curve,
      results,
      counter: counterOf(point),
      ...(results.curves[point.curve].swapAxes && { marks: swapped }),
    };
  });
}

interface Estimated {
  /** Null where only the interval is known. */
  readonly value: number | null;
  readonly interval: Interval;
}

/** A rate, mean or ratio has one value, whatever the metric. */
export function estimateOf(result: AnyCounterResult, metric: Metric): Estimated | undefined {
  const { mean = null, events, interval = result[`${metric}Interval`] } = result;
  return (
    interval && {
      value: isStatistic(result) ? (events === 0 ? null : mean) : (result[metric] ?? null),
      interval,
    }
  );
}

/** The result behind a curve's first mark. */
export function counterOfCurve({ counter, marks }: Curve): AnyCounterResult | undefined {
  return counter === undefined ? undefined : marks[0]?.point?.counters[counter];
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
    const simulated = simulatedCurves({ ...results, points }, measure);
    const view = measure.counter === undefined ? results.curves[points[0]?.curve] : undefined;
    const labels = simulated.map((curve) => {
      const { form, label = curve.counter, unit } = counterOfCurve(curve) ?? {};
      return form
        ? `${label}${unit ? ` (${unit})` : ""}`
        : measureLabel({ ...measure, counter: curve.counter });
    });
    const axis = axisFor(points);
    const genies = [...new Set(points.flatMap(({ genie }) => genie ?? []))];
    const isOfErrors = simulated.every((curve) => !counterOfCurve(curve)?.form);
    const curves = [...simulated, ...(isOfErrors ? lines : [])].map((curve) => ({
      ...curve,
      snrPer: isSnr ? conventionOf(curve.beside ?? curve.marks.flatMap(({ point }) => point ?? [])) : undefined,
    }));
    return {
      title: results.title,
      subtitle: [
        figure ?? selectionText(results),
        genies.length > 0 && `with a genie for ${genies.join(", ")}`,
        points.some(({ rare }) => isFromBeforeChecks(rare)) && "weighted points not checked",
      ]
        .filter(Boolean)
        .join("; "),
      legend: view?.legend ?? legendTitle(results, points),
      figure,
      ...axis,
      target: view?.target,
      xLabel: view?.xLabel ?? axis.xLabel,
      yLabel: view?.yLabel ?? ([...new Set(labels)].join("; ") || measureLabel(measure)),
      scale:
        measure.scale ??
        view?.scale ??
        (simulated.some((curve) => counterOfCurve(curve)?.sums) ? "linear" : undefined),
      curves,
    };
  });
}

/** The one setting in which a study's curves differ, since labels such as "12 dB" do not say. */
function legendTitle({ curves }: Results, points: readonly PointResult[]): string | undefined {
  const own = [...new Set(points.map(({ curve }) => curves[curve]))];
  const differs = (read: (curve: CurveRecord) => unknown): boolean =>
    new Set(own.map((curve) => toJsonText(read(curve) ?? null))).size > 1;
  const settings = [...new Set(own.flatMap(({ set }) => Object.keys(set)))].filter((name) =>
    differs(({ set }) => set[name]),
  );
  const swept = Object.keys(points[0]?.values ?? {}).filter((name) => name !== axisOf(points));
  if (differs(({ graph }) => graph)) return undefined;
  return (
    [...(differs(({ variants }) => variants) ? ["variant"] : []), ...settings, ...swept].join(", ") || undefined
  );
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
