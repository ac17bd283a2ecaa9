import type { Ablation } from "../../analysis/ablation/ablation.js";
import { plusOrMinus, targetText } from "../../runtime/text/numbers.js";
import { table } from "./table.js";

const BAR_WIDTH = 20;
const OUTCOMES = {
  always: "past the target at any SNR",
  never: "never reaches the target",
  unmeasured: "too few errors to tell; allow more frames",
};

export function ablationLines({ title, metric, target, baseline, snrName, rows }: Ablation): string[] {
  const widest = Math.max(0.1, ...rows.map(({ gain }) => Math.abs(gain ?? 0)));
  const spendsOtherwise = rows.some(
    ({ gain, totalGain }) => gain !== null && totalGain !== null && Math.abs(gain - totalGain) > 0.05,
  );
  const cells = rows.map(({ block, change, gain, totalGain, interval, reaches = "unmeasured" }) => [
    block,
    change,
    gain === null || interval === null ? "" : plusOrMinus({ value: gain, interval }),
    ...(spendsOtherwise ? [totalGain?.toFixed(1) ?? ""] : []),
    gain === null
      ? OUTCOMES[reaches]
      : (gain < 0 ? "-" : "+").repeat(Math.round((BAR_WIDTH * Math.abs(gain)) / widest)),
  ]);
  return [
    `${title} reaches ${targetText(metric, target)} at ${plusOrMinus(baseline)} dB (${snrName}).`,
    "The dB that each change saves, with 95% intervals. An ideal block uses a genie.",
    "",
    ...table([["block", "change", "gain", ...(spendsOtherwise ? ["in total Eb/N0"] : [])], ...cells]),
  ];
}
