import { formatProblem, type Problem } from "../runtime/input-error.js";
import { refuseWarnings } from "../runtime/sweep/warnings.js";

export interface StrictFlag {
  readonly strict?: boolean;
}

/** Prints warnings on stderr, or with --strict refuses to go on. */
export function warn(warnings: readonly Problem[], { strict }: StrictFlag): void {
  if (strict) refuseWarnings(warnings);
  for (const warning of warnings) console.error(formatProblem({ ...warning, isWarning: true }));
}
