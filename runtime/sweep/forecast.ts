import type { PointRun } from "./point-run.js";
import { framesNeeded } from "./stop-rule.js";

/** About how many frames are left. Points not yet begun continue the slope of the two before them. */
export function framesLeft(runs: readonly PointRun[]): number {
  let [left, last, beforeLast] = [0, 1, 1];
  for (const run of runs) {
    const extrapolated = last > 0 && last < beforeLast ? (last * last) / beforeLast : last;
    const rate = run.tally.frames > 0 ? run.frameErrorRate : extrapolated;
    const isBeyondFloor = run.follows && run.tally.frames === 0 && last < run.rule.floor;
    if (!run.stop && !isBeyondFloor) left += Math.max(0, framesNeeded(run.rule, rate) - run.tally.frames);
    [last, beforeLast] = [rate, last];
  }
  return left;
}
