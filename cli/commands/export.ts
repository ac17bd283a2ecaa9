import { resolve } from "node:path";
import type { Measure } from "../../analysis/curves/figure.js";
import { exportCurves } from "../../figures/export/export-forms.js";
import { readFigures } from "../../figures/read-figures.js";
import { fail } from "../../runtime/input-error.js";
import { requireWritable } from "../../runtime/text/write-file.js";
import { print } from "../output.js";
import { type StrictFlag, warn } from "../warn.js";
import { writeOutput } from "../write-output.js";

interface ExportFlags extends Measure, StrictFlag {
  readonly format?: "csv" | "pgfplots";
  readonly out?: string;
}

export default async function exportResults(files: string[], flags: ExportFlags): Promise<void> {
  const { out, format = out?.toLowerCase().endsWith(".tex") ? "pgfplots" : "csv" } = flags;
  if (out) requireWritable(out, "--out", flags.format ? undefined : [".csv", ".tex"]);
  if (out && files.some((file) => resolve(file) === resolve(out)))
    fail({ file: `--out ${out}` }, "this is one of the inputs; choose another name");
  const figures = readFigures(files, { ...flags, onWarnings: (warnings) => warn(warnings, flags) });
  const text = exportCurves(figures, { ...flags, format, out: undefined });
  await (out ? writeOutput(`${text}\n`, out) : print(text));
}
