import { pointLabel } from "../../runtime/sweep/point.js";
import type { PointResult, Results } from "../../runtime/sweep/results.js";
import { selectionText } from "../format/results-table.js";
import { snrName } from "../format/snr.js";

export interface Mark {
  readonly x: number;
  /** Null where no error was seen, so that only `upper` is known. */
  readonly y: number | null;
  readonly lower?: number;
  readonly upper?: number;
}

export interface Curve {
  readonly label: string;
  readonly marks: readonly Mark[];
  /** Drawn dashed and without markers, as theory is. */
  readonly isLine?: boolean;
}

export interface Figure {
  readonly title: string;
  readonly subtitle: string;
  readonly xLabel: string;
  readonly yLabel: string;
  readonly curves: readonly Curve[];
}

/** BER against the first swept variable, with a curve for each setting of the others. */
export function figureOf(results: Results): Figure {
  const { points, graph } = results;
  const [x] = Object.keys(points[0].values);
  const curves = new Map<string, Mark[]>();
  for (const point of points.filter(({ frames }) => frames > 0)) {
    const { [x]: position = 0, ...values } = point.values;
    const label = pointLabel({ ...point, values }) || graph.name;
    if (typeof position === "number")
      curves.set(label, [...(curves.get(label) ?? []), markOf(position, point)]);
  }
  const snr = snrName(points.flatMap(({ snrPer }) => snrPer));
  return {
    title: graph.title,
    subtitle: selectionText(results),
    xLabel: x === "snr" && snr ? `${snr} (dB)` : (x ?? ""),
    yLabel: "Bit error rate",
    curves: [...curves].map(([label, marks]) => ({ label, marks })),
  };
}

function markOf(x: number, { counters: { total } }: PointResult): Mark {
  return { x, y: total.ber, lower: total.berInterval[0], upper: total.berInterval[1] };
}
