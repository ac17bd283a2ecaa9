import type { Crossing } from "../math/statistics/crossing.js";
import { chosenStep, crossedSteps, crossingOf } from "../math/statistics/crossing.js";
import type { Interval } from "../math/statistics/intervals.js";
import { type Estimate, LineFit, type Observation, Z95 } from "../math/statistics/line-fit.js";
import { fail } from "../runtime/input-error.js";
import { diagnosisIn } from "../runtime/results/counter-result.js";
import { standardErrorOf } from "../runtime/results/results.js";
import { suggest } from "../runtime/text/phrases.js";
import type { Curve, Figure, Mark, Measure } from "./curves/figure.js";
import { type Curves, figuresIn } from "./curves/overlay.js";
import { counterOfCurve } from "./curves/results-figures.js";
import type { PairedCounts, Reading } from "./pairing.js";
import { pairedCounts, pairedGain } from "./pairing.js";

export interface CompareOptions extends Measure {
  readonly target?: number;
  readonly baseline?: string;
  readonly extrapolate?: boolean;
}

export interface Measured {
  readonly value: number;
  readonly interval: Interval;
}

export interface CurveComparison {
  readonly label: string;
  /** Where it reaches the target; null if it does not. */
  readonly snr: Measured | null;
  readonly extrapolated: boolean;
  /** Where it passes the target between a measured point and one without errors: those two, and values to sweep. */
  readonly between?: { readonly interval: Interval; readonly sweep?: string };
  /** How often it crosses the target. */
  readonly crossings: number;
  /** The lowest and highest rate that it shows. */
  readonly span: Interval | null;
  /** The dB by which the Eb/N0 of all its transmissions together exceeds the axis, if that is Eb/N0 for each link. */
  readonly uncounted?: number;
  /** The baseline's SNR less its own. It and the slope are null unless the axis is in dB. */
  readonly gain: Measured | null;
  /** Decades per 10 dB, between its last two well-measured points. */
  readonly diversity: Measured | null;
  readonly paired: readonly PairedCounts[];
}

export interface Comparison {
  readonly figure?: string;
  readonly axis: string;
  /** "ber", "fer" or "ser", or else the names of the rates or means. */
  readonly metric: string;
  /** Null if none was given and no curve has two points. */
  readonly target: number | null;
  readonly baseline: string;
  readonly curves: readonly CurveComparison[];
}

const ERRORS_FOR_SLOPE = 20;

const measured = ({ value, standardError }: Estimate): Measured => ({
  value,
  interval: [value - Z95 * standardError, value + Z95 * standardError],
});

/** Where each curve reaches a target error rate, and its gain over the baseline. There is one comparison for each figure. */
export function compare(curves: Curves, options: CompareOptions = {}): Comparison[] {
  return figuresIn(curves, options).map((figure) => compareCurves(figure, options));
}

function compareCurves(
  { curves: all, figure, xLabel, axis, isInDecibels, scale, target: usual }: Figure,
  options: CompareOptions,
): Comparison {
  const curves = all.filter(({ isLine }) => !isLine);
  const { metric = "ber", extrapolate = false, baseline = curves[0]?.label } = options;
  const base = curves.findIndex(({ label }) => label === baseline);
  if (base < 0 && options.baseline)
    fail(
      { file: `--baseline ${baseline}` },
      `there is no such curve; ${suggest(
        baseline,
        curves.map(({ label }) => label),
      )}`,
    );

  const isLinear = scale === "linear";
  const observe = ({ counter }: Curve, { x, y, lower, upper, point, isUntrusted }: Mark): Observation[] => {
    if (
      y === null ||
      isUntrusted ||
      !Number.isFinite(upper ?? 0) ||
      !Number.isFinite(lower ?? 0) ||
      (!isLinear && y <= 0)
    )
      return [];
    const byVariance = point ? standardErrorOf(point, metric, counter) / (isLinear ? 1 : y * Math.LN10) : 0;
    // With few or uneven bursts the interval is wider than the variance alone says.
    const width = isLinear ? (upper ?? y) - (lower ?? y) : lower && upper ? Math.log10(upper / lower) : 0;
    return [
      { x, y: isLinear ? y : Math.log10(y), standardError: Math.max(byVariance || 0, width / (2 * Z95) || 0) },
    ];
  };
  const observed = curves.map((curve) => curve.marks.flatMap((mark) => observe(curve, mark)));
  const statistics = curves.flatMap((curve) => (counterOfCurve(curve)?.form ? [curve.counter] : []));
  const areMeans = curves.some((curve) => counterOfCurve(curve)?.sums);
  if (!areMeans && Number(options.target) > 1)
    fail({ file: `--target ${options.target}` }, "a rate is at most 1; write it like 1e-4");
  const target =
    options.target ?? usual ?? (isLinear && !isInDecibels ? null : usualTarget(observed, isLinear));
  const level = isLinear ? Number(target) : Math.log10(target ?? Number.NaN);
  const crossings = observed.map((points) => (target ? crossingOf(points, level, extrapolate) : undefined));

  const readingOf = (i: number): Reading => {
    const crossing = crossings[i] as Crossing;
    const xs = observed[i].slice(crossing.start, crossing.start + 2).map(({ x }) => x);
    return {
      curve: curves[i],
      crossing,
      marks: xs.map((x) => curves[i].marks.find((mark) => mark.x === x) as Mark),
    };
  };
  const compared = curves.map((curve, i): CurveComparison => {
    const [own, theirs] = [crossings[i], crossings[base]];
    const rates = curve.marks.flatMap(({ y, isUntrusted }) => (!isUntrusted && y) || []);
    const wellMeasured = curve.marks
      .filter(({ point }) => {
        const result = point?.counters[curve.counter ?? "total"];
        const errors = diagnosisIn(result, metric)?.effectiveErrors ?? result?.frameErrors ?? result?.events;
        return (errors ?? Infinity) >= ERRORS_FOR_SLOPE;
      })
      .flatMap((mark) => observe(curve, mark))
      .slice(-2);
    const { slope } = new LineFit(wellMeasured);
    return {
      label: curve.label,
      snr: own ? measured(own) : null,
      extrapolated: own?.isExtrapolated ?? false,
      between: own || !target || areMeans ? undefined : bracketOf(curve, target, axis),
      crossings: crossedSteps(observed[i], level).length,
      span: rates.length > 0 ? [Math.min(...rates), Math.max(...rates)] : null,
      uncounted: (curve.snrPer === "bit" && curve.marks[0]?.point?.ledger?.totalEbN0Offset) || undefined,
      gain:
        isInDecibels && own && theirs && i !== base
          ? measured(
              (isLinear ? undefined : pairedGain([readingOf(base), readingOf(i)], metric, level)) ?? {
                value: theirs.value - own.value,
                standardError: Math.hypot(own.standardError, theirs.standardError),
              },
            )
          : null,
      diversity:
        isInDecibels && !isLinear && !areMeans && wellMeasured.length === 2 && Number.isFinite(slope.value)
          ? measured({ value: -10 * slope.value, standardError: 10 * slope.standardError })
          : null,
      paired: i === base || base < 0 ? [] : pairedCounts(curves[base], curve),
    };
  });
  return {
    figure,
    axis: xLabel,
    metric: [...new Set(statistics)].join(", ") || metric,
    target,
    baseline,
    curves: compared,
  };
}

/** The lowest decade that all curves reach, or on a linear scale the middle of what they share. */
function usualTarget(observed: readonly (readonly Observation[])[], isLinear: boolean): number | null {
  const values = observed.filter(({ length }) => length > 1).map((points) => points.map(({ y }) => y));
  if (values.length === 0) return null;
  const [lowest, highest] = [
    Math.max(...values.map((ys) => Math.min(...ys))),
    Math.min(...values.map((ys) => Math.max(...ys))),
  ];
  return Number(isLinear ? ((lowest + highest) / 2).toPrecision(2) : `1e${Math.ceil(lowest)}`);
}

/** A point without errors has no rate to draw a line to, but may still show that the target is passed. */
function bracketOf({ marks }: Curve, target: number, axis?: string): CurveComparison["between"] {
  const known = marks.flatMap((mark) =>
    (mark.y && !mark.isUntrusted) || (mark.upper ?? 1) < target ? [{ ...mark, y: mark.y ?? 0 }] : [],
  );
  const step = chosenStep(known, target);
  if (step === undefined) return undefined;
  const [from, to] = [known[step], known[step + 1]];
  const [start, end] = [from, to].map(({ point, x }) => Number(point?.values[axis ?? ""] ?? x));
  const values = [1, 2, 3].map((quarter) => Number((start + ((end - start) * quarter) / 4).toPrecision(6)));
  return { interval: [from.x, to.x], sweep: axis && from.point ? `${axis}=${values}` : undefined };
}
