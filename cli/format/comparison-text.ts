import type { Comparison, CurveComparison, Measured } from "../analysis/compare.js";
import { count, rate } from "./numbers.js";
import { indented, table } from "./table.js";

function plusOrMinus(measured: Measured | null, sign = 1): string {
  if (!measured) return "";
  const margin = measured.interval[1] - measured.value;
  const digits = margin < 0.095 ? 2 : 1;
  return `${(sign * measured.value).toFixed(digits)}${margin > 1e-6 ? ` ± ${Math.max(0.01, margin).toFixed(digits)}` : ""}`;
}

/** A table, then a sentence for each curve. */
export function gainLines({ figure, axis, metric, target, baseline, curves }: Comparison): string[] {
  const at = `${metric.toUpperCase()} ${target.toExponential()}`;
  const unit = axis.includes("dB") ? " dB" : "";
  const base = curves.find(({ label }) => label === baseline);
  const sentence = ({ label, snr, gain, span, extrapolated }: CurveComparison): string[] => {
    if (!snr)
      return [
        `${label} does not reach ${at}${span ? `: it runs from ${rate(span[1])} to ${rate(span[0])}` : ""}. Sweep further, or allow --extrapolate.`,
      ];
    if (!gain) return [];
    const verb =
      gain.value >= 0 ? `gains ${plusOrMinus(gain)}${unit} over` : `loses ${plusOrMinus(gain, -1)}${unit} to`;
    const doubt = gain.interval[0] < 0 && gain.interval[1] > 0 ? ", which is within the noise" : "";
    return [
      `${label} ${verb} ${baseline} at ${at}${doubt}${extrapolated || base?.extrapolated ? " (EXTRAPOLATED)" : ""}.`,
    ];
  };
  const rows = curves.map(({ label, snr, extrapolated, gain, diversity }) => [
    label,
    `${plusOrMinus(snr) || "not reached"}${extrapolated ? " EXTRAPOLATED" : ""}`,
    plusOrMinus(gain),
    plusOrMinus(diversity),
  ]);
  return [
    `${figure ? `${figure}: ` : ""}${axis} at ${at}, with 95% intervals`,
    ...indented([
      ...table([["curve", "reaches it at", "gain", "diversity slope"], ...rows]),
      ...curves.flatMap(sentence),
    ]),
  ];
}

export function pairedLines({ baseline, curves }: Comparison): string[] {
  return curves.flatMap(({ label, paired }) => {
    if (paired.length === 0) return [];
    const rows = paired.map(({ x, frames, both, onlyBaseline, onlyThis }) => [
      `${x}`,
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
