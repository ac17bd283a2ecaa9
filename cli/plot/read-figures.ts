import { basename, extname } from "node:path";
import type { Catalog } from "../../runtime/block/catalog.js";
import { fail, type Problem } from "../../runtime/input-error.js";
import { readResults } from "../../runtime/results/results-file.js";
import { type CsvColumns, readCsvCurves } from "./csv-curves.js";
import type { Figure, Measure } from "./figure.js";
import { figuresAsMeasured, measureLabel } from "./results-figures.js";
import { theoryOfResults } from "./results-theory.js";
import { onOneSnrScale } from "./snr-scale.js";

/** The curves of several files on one figure, or on each of a study's. With a catalog, theory is drawn too. */
export function readFigures(
  files: readonly string[],
  measure: Measure & CsvColumns,
  { catalog, onWarnings }: { catalog?: Catalog; onWarnings?(warnings: readonly Problem[]): void } = {},
): Figure[] {
  const read = files.map((file) => {
    const name = basename(file, extname(file));
    if (/\.(csv|tsv|txt|dat)$/i.test(file)) {
      return {
        name,
        isCsv: true,
        figures: [
          {
            title: name,
            subtitle: "",
            yLabel: measureLabel(measure),
            ...readCsvCurves(file, measure),
          } as Figure,
        ],
      };
    }
    const results = readResults(file);
    onWarnings?.((results.warnings ?? []).map((message) => ({ place: { file }, message })));
    return {
      name,
      isCsv: false,
      figures: figuresAsMeasured(results, measure, catalog && theoryOfResults(results, catalog, file)),
    };
  });
  const named = [...new Set(read.flatMap(({ figures }) => figures.flatMap(({ figure }) => figure ?? [])))];

  return (named.length > 0 ? named : [undefined]).map((figure) => {
    const layers = read.flatMap((source) =>
      source.figures.filter((own) => (own.figure ?? figure) === figure).map((own) => ({ ...source, own })),
    );
    const simulated = layers.filter(({ isCsv }) => !isCsv).map(({ own }) => own);
    const leaders = simulated.length > 0 ? simulated : layers.map(({ own }) => own);
    const axisOf = ({ axis, isInDecibels }: Figure): string =>
      isInDecibels ? "an SNR in dB" : (axis ?? "nothing");
    const odd = simulated.find((own) => axisOf(own) !== axisOf(simulated[0]));
    if (odd)
      fail(
        undefined,
        `one file sweeps ${axisOf(simulated[0])} and another ${axisOf(odd)}, so they share no axis; give files that sweep the same variable`,
      );
    const joined = (pick: (own: Figure) => string): string => [...new Set(leaders.map(pick))].join("; ");
    const labels = layers.flatMap(({ own }) => own.curves.map(({ label }) => label));
    const isRepeated = (label: string): boolean => labels.indexOf(label) !== labels.lastIndexOf(label);
    const curves = layers.flatMap(({ name, own }) =>
      own.curves.map((curve) =>
        isRepeated(curve.label) ? { ...curve, label: `${curve.label} (${name})` } : curve,
      ),
    );
    return onOneSnrScale({
      ...leaders[0],
      figure,
      title: joined(({ title }) => title),
      subtitle: joined(({ subtitle }) => subtitle),
      xLabel: joined(({ xLabel }) => xLabel),
      curves,
    });
  });
}
