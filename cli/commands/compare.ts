import { type CompareOptions, compare as compareCurves } from "../../analysis/compare.js";
import { readFigures } from "../../figures/read-figures.js";
import { gainLines, pairedLines } from "../format/comparison-text.js";
import { print, printJson } from "../output.js";
import { type StrictFlag, warn } from "../warn.js";

export default async function compare(
  files: string[],
  flags: CompareOptions & StrictFlag & { json?: boolean },
): Promise<void> {
  const comparisons = compareCurves(
    readFigures(files, { ...flags, onWarnings: (warnings) => warn(warnings, flags) }),
    flags,
  );
  if (flags.json) return printJson({ comparisons });
  await print(
    comparisons
      .map((comparison) =>
        [
          ...(comparison.target
            ? gainLines(comparison)
            : ["No curve has two points with errors, so there is no crossing to compare."]),
          ...pairedLines(comparison),
        ].join("\n"),
      )
      .join("\n\n"),
  );
}
