import { basename, extname } from "node:path";
import type { Figure, Measure } from "../analysis/curves/figure.js";
import { type Layer, overlaid } from "../analysis/curves/overlay.js";
import { figuresAsMeasured, measureLabel } from "../analysis/curves/results-figures.js";
import { theoryOfResults } from "../analysis/curves/results-theory.js";
import type { Catalog } from "../runtime/block/catalog.js";
import type { Problem } from "../runtime/input-error.js";
import { readResults } from "../runtime/results/results-file.js";
import { type CsvColumns, readCsvCurves } from "./csv/csv-curves.js";

export interface ReadOptions extends Measure, CsvColumns {
  /** With a catalog, theory is drawn too. */
  readonly catalog?: Catalog;
  /** Is given the warnings that a results file holds. */
  onWarnings?(warnings: readonly Problem[]): void;
}

/** The curves of results files and CSV files on one figure, or on each of a study's. */
export function readFigures(files: string | readonly string[], options: ReadOptions = {}): Figure[] {
  const { catalog, onWarnings } = options;
  const layerOf = (file: string): Layer => {
    const name = basename(file, extname(file));
    if (/\.(csv|tsv|txt|dat)$/i.test(file))
      return {
        name,
        isForeign: true,
        figures: [
          {
            title: name,
            subtitle: "",
            yLabel: measureLabel(options),
            scale: options.scale,
            ...readCsvCurves(file, options),
          },
        ],
      };
    const results = readResults(file);
    onWarnings?.((results.warnings ?? []).map((message) => ({ place: { file }, message })));
    return {
      name,
      figures: figuresAsMeasured(results, options, catalog && theoryOfResults(results, catalog, file)),
    };
  };
  return overlaid([files].flat().map(layerOf));
}
