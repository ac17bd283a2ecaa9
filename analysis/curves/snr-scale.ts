import type { SnrConvention } from "../../runtime/block/shapes.js";
import type { Spending } from "../../runtime/graph/airtime.js";
import { fail } from "../../runtime/input-error.js";
import type { PointResult } from "../../runtime/results/results.js";
import { axisOf } from "../../runtime/sweep/axis.js";
import type { Curve, Figure, Mark } from "./figure.js";
import { snrName } from "./snr-name.js";

/** The dB to add to an SNR to give it in another convention, where the ledger allows that. */
function shiftTo(convention: SnrConvention, ledger?: Spending): number | undefined {
  const offset = ledger?.totalEbN0Offset;
  if (!ledger || offset === undefined) return undefined;
  return convention === "symbol" ? offset - 10 * Math.log10(ledger.energyPerBit) : offset;
}

/** The dB by which the SNR of the channel nearest to the axis lies above it, as with "= snr - 3". */
export function offsetFromAxis(points: readonly Pick<PointResult, "values" | "snrs">[]): number {
  const axis = axisOf(points) ?? "";
  const finite = points.filter(({ values }) => typeof values[axis] === "number");
  const offsets = Object.keys(finite[0]?.snrs ?? {}).flatMap((channel) => {
    const gaps = finite.map(({ values, snrs }) => Number(snrs?.[channel]) - Number(values[axis]));
    return gaps.every((gap) => Math.abs(gap - gaps[0]) < 1e-6) ? [Number(gaps[0].toFixed(6))] : [];
  });
  return offsets.sort((a, b) => Math.abs(a) - Math.abs(b))[0] ?? 0;
}

/**
 * Curves whose SNRs are measured differently are moved, by their ledgers, to total Eb/N0. A curve without a ledger
 * cannot move, so the others then go to its scale, Eb/N0 being taken as total.
 */
export function onOneSnrScale(figure: Figure): Figure {
  const known = figure.curves.filter(({ snrPer, marks }) => snrPer && marks.length > 0);
  const pointsOf = ({ beside, marks }: Curve): readonly PointResult[] =>
    beside ?? marks.flatMap(({ point }) => point ?? []);
  // A curve whose link at the axis is made noiseless has not moved, though its nearest noisy link is another.
  const offsetOf = (curve: Curve): number => {
    const quiet = Object.entries(pointsOf(curve)[0]?.n0 ?? {}).flatMap(([id, n0]) => (n0 === 0 ? [id] : []));
    const noisier =
      quiet.length > 0 && known.find((other) => quiet.every((id) => Number(pointsOf(other)[0]?.n0?.[id]) > 0));
    return offsetFromAxis(pointsOf(noisier || curve));
  };
  if (new Set(known.map((curve) => `${curve.snrPer} ${offsetOf(curve)}`)).size < 2) return figure;
  const ledgerAt = ({ beside }: Curve, { point, x }: Mark): Spending | undefined =>
    (point ?? beside?.find(({ values }) => values[figure.axis ?? ""] === x))?.ledger;
  const fixed = known.filter((curve) =>
    curve.marks.some((mark) => shiftTo("total-bit", ledgerAt(curve, mark)) === undefined),
  );
  const scale = fixed[0]?.snrPer ?? "total-bit";
  const odd =
    scale === "mixed"
      ? known.find(({ snrPer }) => snrPer !== scale)
      : fixed.find(({ snrPer }) => snrPer !== scale);
  if (odd || scale === "mixed") {
    fail(
      undefined,
      `${fixed[0].label} has its SNR per ${scale} and ${odd?.label} per ${odd?.snrPer}, and there is no ledger to convert by; run them again with this release, or with the same "per"`,
    );
  }
  const target = scale === "bit" ? "total-bit" : scale;
  const curves = figure.curves.map((curve): Curve => {
    if (!known.includes(curve) || fixed.includes(curve)) return curve;
    const marks = curve.marks.map((mark) => ({
      ...mark,
      x: Number((mark.x + offsetOf(curve) + (shiftTo(target, ledgerAt(curve, mark)) ?? 0)).toFixed(6)),
    }));
    return { ...curve, snrPer: target, marks };
  });
  return { ...figure, xLabel: `${snrName([target])} (dB)`, curves };
}
