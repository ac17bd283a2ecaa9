import { theoryFigure } from "../../analysis/curves/results-figures.js";
import { snrName } from "../../analysis/curves/snr-name.js";
import { type Theory, theory as theoryOf } from "../../analysis/theory.js";
import { requirePlotFile } from "../../figures/write-plot.js";
import { fail } from "../../runtime/input-error.js";
import { gridOf } from "../../runtime/sweep/grid.js";
import { warningsOf } from "../../runtime/sweep/warnings.js";
import { count, rate } from "../../runtime/text/numbers.js";
import { valueText } from "../../runtime/text/phrases.js";
import { table } from "../format/table.js";
import { openGraph } from "../open-graph.js";
import type { GraphFlags } from "../options.js";
import { print, printJson } from "../output.js";
import { warn } from "../warn.js";
import { writePlots } from "../write-output.js";

interface TheoryFlags extends GraphFlags {
  readonly sweep?: Record<string, string>;
  readonly plot?: string;
}

export default async function theory(nameOrPath: string, flags: TheoryFlags): Promise<void> {
  const graph = await openGraph(nameOrPath, flags);
  if (flags.plot) requirePlotFile(flags.plot, "--plot");
  warn(warningsOf(graph, gridOf(graph, flags.sweep)), flags);
  const result = theoryOf(graph, flags);
  if (result.curves.length === 0) {
    fail(
      graph.document.place,
      "theory covers none of this graph's links; it needs ML detection with known H, in Rayleigh fading or AWGN",
    );
  }
  const snrPer = graph.at(result.curves[0].points[0].values).plan.snrConventions;
  await (flags.json
    ? printJson({ ...result, snrPer })
    : print([graph.title, `${snrName(snrPer)}, in dB`, "", ...lines(result)].join("\n")));
  if (flags.plot) await writePlots([theoryFigure(graph.title, snrPer, result.curves)], flags.plot);
}

function lines({ curves, operations }: Theory): string[] {
  const grid = new Map(
    curves.flatMap(({ points }) => points.map(({ values }) => [JSON.stringify(values), values])),
  );
  const heading = [
    ...Object.keys(curves[0].points[0].values),
    ...curves.map(({ quantity }, i) => `(${i + 1}) ${quantity.toUpperCase()}`),
  ];
  const rows = [...grid].map(([key, values]) => [
    ...Object.values(values).map(valueText),
    ...curves.map(({ points }) =>
      points
        .filter((point) => JSON.stringify(point.values) === key)
        .map(({ value }) => rate(value))
        .join(),
    ),
  ]);
  const legend = curves.map(({ of, quantity, kind, basis }, i) => [
    `(${i + 1})`,
    `${quantity.toUpperCase()} of ${of}`,
    kind,
    basis,
  ]);
  const cost =
    operations &&
    `The papers' formulas count ${count(operations.detection)} operations a frame for detection, and ${count(operations.decoding)} for decoding.`;
  return [...table([heading, ...rows], "right"), "", ...table(legend), ...(cost ? ["", cost] : [])];
}
