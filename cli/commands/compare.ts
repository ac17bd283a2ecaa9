import { type CompareOptions, compareCurves } from "../analysis/compare.js";
import { gainLines, pairedLines } from "../format/comparison-text.js";
import { print, printJson } from "../output.js";
import { readFigures } from "../plot/read-figures.js";
import { type StrictFlag, warn } from "../warn.js";

export default async function compare(
  files: string[],
  flags: CompareOptions & StrictFlag & { json?: boolean },
): Promise<void> {
  const comparisons = readFigures(files, flags, { onWarnings: (warnings) => warn(warnings, flags) }).map(
    (figure) => compareCurves(figure, flags),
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
