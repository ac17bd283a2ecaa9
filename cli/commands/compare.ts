import { type CompareOptions, compareCurves } from "../analysis/compare.js";
import { gainLines, pairedLines } from "../format/comparison-text.js";
import { print, printJson } from "../output.js";
import { readFigures } from "../plot/read-figures.js";

export default async function compare(
  files: string[],
  flags: CompareOptions & { json?: boolean },
): Promise<void> {
  const comparisons = readFigures(files, flags).map((figure) => compareCurves(figure, flags));
  if (flags.json) return printJson({ comparisons });
  await print(
    comparisons
      .map((comparison) => [...gainLines(comparison), ...pairedLines(comparison)].join("\n"))
      .join("\n\n"),
  );
}
