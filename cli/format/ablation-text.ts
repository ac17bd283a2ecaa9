import type { Ablation } from "../../analysis/ablation/ablate.js";
import { targetText } from "../../runtime/text/numbers.js";
import { plusOrMinus } from "./comparison-text.js";
import { table } from "./table.js";

const BAR_WIDTH = 20;
const OUTCOMES = {
  always: "past the target at any SNR",
  never: "never reaches the target",
  unmeasured: "too few errors to tell; allow more frames",
};

export function ablationLines({ title, metric, target, baseline, rows }: Ablation): string[] {
  const widest = Math.max(0.1, ...rows.map(({ gain }) => Math.abs(gain ?? 0)));
  const cells = rows.map(({ block, change, gain, interval, reaches = "unmeasured" }) =>
    gain === null || interval === null
      ? [block, change, "", OUTCOMES[reaches]]
      : [
          block,
          change,
          plusOrMinus({ value: gain, interval }),
          (gain < 0 ? "-" : "+").repeat(Math.round((BAR_WIDTH * Math.abs(gain)) / widest)),
        ],
  );
  return [
    `${title} reaches ${targetText(metric, target)} at ${plusOrMinus(baseline)} dB.`,
    "The dB that each change saves, with 95% intervals. An ideal block uses a genie.",
    "",
    ...table([["block", "change", "gain"], ...cells]),
  ];
}
