import type { Comparison, CurveComparison, Measured } from "../../analysis/compare.js";
import { count, plusOrMinus, rate, targetText } from "../../runtime/text/numbers.js";
import { excessSentence } from "./ledger-text.js";
import { indented, table } from "./table.js";

/** A table, then a sentence for each curve. */
export function gainLines({ figure, axis, metric, target, baseline, curves }: Comparison): string[] {
  if (target === null) return [];
  const at = targetText(metric, target);
  const base = curves.find(({ label }) => label === baseline);
  const isInDecibels = axis.includes("dB") || curves.some(({ gain, diversity }) => gain || diversity);
  const unit = isInDecibels ? " dB" : "";
  const place = (x: number): number => Number(x.toPrecision(4));
  const sentence = ({ label, snr, between, gain, span, extrapolated }: CurveComparison): string[] => {
    if (between) {
      const [from, to] = between.interval.map(place);
      return [
        `${label} passes ${at} between ${from} and ${to}${unit}. Add points there${between.sweep ? `, as with --sweep ${between.sweep}` : ""}.`,
      ];
    }
    if (!snr)
      return [
        `${label} does not reach ${at}${span ? `: its values lie between ${rate(span[0])} and ${rate(span[1])}` : ""}. Sweep further, run more frames, or allow --extrapolate.`,
      ];
    if (!gain) return [];
    const verb =
      gain.value >= 0 ? `gains ${plusOrMinus(gain)} dB over` : `loses ${plusOrMinus(gain, -1)} dB to`;
    const doubt = gain.interval[0] < 0 && gain.interval[1] > 0 ? ", which is within the noise" : "";
    return [
      `${label} ${verb} ${baseline} at ${at}${doubt}${extrapolated || base?.extrapolated ? " (EXTRAPOLATED)" : ""}.`,
    ];
  };
  const remarks = ({ label, crossings, uncounted }: CurveComparison): string[] => [
    ...(crossings > 1 ? [`${label} crosses ${at} ${crossings} times; see its plot.`] : []),
    ...(uncounted ? [excessSentence(label, uncounted)] : []),
  ];
  const rows = curves.map(({ label, snr, between, extrapolated, gain, diversity }) => [
    label,
    `${(isInDecibels ? plusOrMinus(snr) : onAnyScale(snr)) || between?.interval.map(place).join(" to ") || "not reached"}${extrapolated ? " EXTRAPOLATED" : ""}`,
    plusOrMinus(gain),
    plusOrMinus(diversity),
  ]);
  return [
    `${figure ? `${figure}: ` : ""}${axis} at ${at}, with 95% intervals`,
    ...indented([
      ...table([["curve", "reaches it at", ...(isInDecibels ? ["gain", "diversity slope"] : [])], ...rows]),
      ...curves.flatMap(sentence),
      ...curves.flatMap(remarks),
    ]),
  ];
}

/** For an axis of any scale. */
function onAnyScale(measured: Measured | null): string {
  if (!measured) return "";
  const margin = measured.interval[1] - measured.value;
  return `${Number(measured.value.toPrecision(3))}${margin > 1e-6 * Math.abs(measured.value) ? ` ± ${Number(margin.toPrecision(2))}` : ""}`;
}

export function pairedLines({ baseline, curves }: Comparison): string[] {
  return curves.flatMap(({ label, paired }) => {
    if (paired.length === 0) return [];
    const rows = paired.map(({ x, frames, both, onlyBaseline, onlyThis }) => [
      `${Number(x.toPrecision(6))}`,
      ...[frames, both, onlyBaseline, onlyThis].map(count),
    ]);
    const traces = (["onlyBaseline", "onlyThis"] as const).flatMap((side) => {
      const command = paired.findLast(({ traces }) => traces[side])?.traces[side];
      return command
        ? [`A frame that only ${side === "onlyThis" ? label : baseline} lost:`, `  ${command}`]
        : [];
    });
    const heading = ["at", "frames", "both lost", `only ${baseline}`, `only ${label}`];
    return [
      "",
      `${baseline} and ${label} on the same frames`,
      ...indented([...table([heading, ...rows], "right"), ...traces]),
    ];
  });
}
