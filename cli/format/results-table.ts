import { selectionText } from "../../analysis/curves/results-figures.js";
import { snrName } from "../../analysis/curves/snr-name.js";
import type { Interval } from "../../math/statistics/intervals.js";
import type { CounterResult, PointResult, Results } from "../../runtime/results/results.js";
import { count, rate } from "../../runtime/text/numbers.js";
import { valueText } from "../../runtime/text/phrases.js";
import { table } from "./table.js";

type Column = readonly [heading: string, cell: (point: PointResult) => string];

export function resultsHeading(results: Results): string[] {
  const snr = snrName(results.points.flatMap(({ snrPer }) => snrPer));
  const title = [results.title, selectionText(results)].filter(Boolean).join(": ");
  return [
    title,
    `${snr ? `${snr}, in dB; ` : ""}95% intervals; seed ${results.seed}${results.shard ? `; shard ${results.shard.index}/${results.shard.count}` : ""}`,
    "",
  ];
}

/** The heading row, then a row for each point that has frames. `counter` gets the main columns. */
export function resultsTable({ points, curves }: Results, counter = "total"): string[] {
  const distinct = (names: (point: PointResult) => string[]): string[] => [...new Set(points.flatMap(names))];
  const main = ({ counters }: PointResult): CounterResult => counters[counter] ?? counters.total;
  const suffix = counter === "total" ? "" : ` ${counter}`;
  const when = (isShown: boolean, column: Column): Column[] => (isShown ? [column] : []);
  const columns: Column[] = [
    ...when(distinct(({ curve }) => [curves[curve].figure ?? ""]).length > 1, [
      "figure",
      ({ curve }) => curves[curve].figure ?? "",
    ]),
    ...when(curves.length > 1, [
      "curve",
      ({ curve, variants }) => curves[curve].name || variants.join() || "default",
    ]),
    ...when(distinct(({ snrPer }) => [...snrPer]).length > 1, ["SNR per", ({ snrPer }) => snrPer.join()]),
    ...distinct(({ values }) => Object.keys(values)).map(
      (name): Column => [name, ({ values }) => valueText(values[name] ?? "")],
    ),
    ["frames", ({ frames }) => count(frames)],
    [`wrong${suffix}`, (point) => count(main(point).frameErrors)],
    [`BER${suffix}`, (point) => estimate(main(point).ber, main(point).berInterval)],
    ["interval", (point) => (main(point).ber ? main(point).berInterval.map(rate).join("..") : "")],
    [`FER${suffix}`, (point) => estimate(main(point).fer, main(point).ferInterval)],
    ...distinct(({ counters }) => Object.keys(counters)).flatMap((name) => [
      ...when(name !== counter, [
        `BER ${name}`,
        ({ counters }) => estimate(counters[name]?.ber, counters[name]?.berInterval),
      ]),
      ...when(
        points.some(({ counters }) => counters[name]?.serInterval),
        [
          name === "total" ? "SER" : `SER ${name}`,
          ({ counters }) => estimate(counters[name]?.ser, counters[name]?.serInterval),
        ],
      ),
    ]),
    ["stop", ({ stop }) => stop],
  ];
  const rows = points.filter(({ frames }) => frames > 0).map((point) => columns.map(([, cell]) => cell(point)));
  return table([columns.map(([heading]) => heading), ...rows], "right");
}

/** A rate, or its upper bound where no error was seen. */
function estimate(value: number | null | undefined, interval: Interval | undefined): string {
  if (!interval) return "";
  return value ? rate(value) : `<${rate(interval[1])}`;
}
