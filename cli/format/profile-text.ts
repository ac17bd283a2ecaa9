import { sum } from "../../math/sequences.js";
import type { Profile } from "../../runtime/sweep/tally.js";
import { table } from "./table.js";

/** Blocks by their share of the workers' time. */
export function profileLines({ seconds, blocks }: Profile): string[] {
  const entries = Object.entries(blocks).sort(([, a], [, b]) => b - a);
  const rest = seconds - sum(entries.map(([, spent]) => spent));
  const row = ([name, spent]: [string, number]): string[] => [
    `${((100 * spent) / seconds).toFixed(1).padStart(5)}%`,
    name,
  ];
  return table([[" share", "block"], ...entries.map(row), row(["(RxJS, tallying and these timers)", rest])]);
}
