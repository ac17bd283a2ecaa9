import type { Measure } from "../../analysis/curves/figure.js";
import { curveLabel, selectionText } from "../../analysis/curves/results-figures.js";
import { snrName } from "../../analysis/curves/snr-name.js";
import type { Interval } from "../../math/statistics/intervals.js";
import type { Diagnosis } from "../../math/statistics/weighted.js";
import { isWeighted } from "../../runtime/engine/sampling.js";
import type { CounterResult } from "../../runtime/results/counter-result.js";
import {
  diagnosisIn,
  isStatistic,
  isTrusted,
  type StatisticResult,
} from "../../runtime/results/counter-result.js";
import type { PointResult, Results } from "../../runtime/results/results.js";
import { mainCounterOf } from "../../runtime/results/results.js";
import type { Metric } from "../../runtime/sweep/tally.js";
import { count, rate, significant } from "../../runtime/text/numbers.js";
import { listed, valueText } from "../../runtime/text/phrases.js";
import { table } from "./table.js";

type Column = readonly [heading: string, cell: (point: PointResult) => string];

/** The results file has them all. */
const MOST_COPIES_SHOWN = 4;

export function resultsHeading(results: Results): string[] {
  const snr = snrName(results.points.flatMap(({ snrPer }) => snrPer));
  const title = [results.title, selectionText(results)].filter(Boolean).join(": ");
  return [
    title,
    `${snr ? `${snr}, in dB; ` : ""}95% intervals; seed ${results.seed}${results.shard ? `; shard ${results.shard.index}/${results.shard.count}` : ""}`,
    ...genieLines(results),
    "",
  ];
}

function genieLines(results: Results): string[] {
  const lines = results.points.flatMap((point) =>
    point.genie
      ? `A genie makes ${listed(point.genie, "and")} ideal${results.curves.length > 1 ? ` in ${curveLabel(results, point, {})}` : ""}.`
      : [],
  );
  return [...new Set(lines)];
}

/** The heading row, then a row for each point that has frames. `counter` gets the main columns. */
export function resultsTable({ points, curves }: Results, { counter: asked, metric }: Measure = {}): string[] {
  const counter = asked ?? mainCounterOf({ curves }, points[0]);
  const distinct = (names: (point: PointResult) => string[]): string[] => [...new Set(points.flatMap(names))];
  const isFew = (name: string): boolean =>
    name === counter || [...name.matchAll(/\[(\d+)\]/g)].every(([, copy]) => Number(copy) <= MOST_COPIES_SHOWN);
  const names = distinct(({ counters }) => Object.keys(counters)).filter(isFew);
  const statistics = names.filter((name) => points.some(({ counters }) => counters[name]?.form));
  const ofErrors = names.filter((name) => !statistics.includes(name));
  const main = ({ counters }: PointResult): CounterResult | undefined =>
    [counters[counter], counters.total].find((result) => result && !isStatistic(result));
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
    ...(ofErrors.includes(counter) ? errorColumns(main, suffix) : []),
    ...statistics.flatMap((name) => statisticColumns(name, points, name === counter)),
    ...ofErrors.flatMap((name) => [
      ...when(name !== counter, [`BER ${name}`, ({ counters }) => rateText(counters[name], "ber")]),
      ...when(
        points.some(({ counters }) => counters[name]?.serInterval),
        [name === "total" ? "SER" : `SER ${name}`, ({ counters }) => rateText(counters[name], "ser")],
      ),
    ]),
    ...(points.some(({ rare }) => rare) ? weightColumns(counter, metric) : []),
    ["stop", ({ stop }) => stop],
  ];
  const rows = points.filter(({ frames }) => frames > 0).map((point) => columns.map(([, cell]) => cell(point)));
  return table([columns.map(([heading]) => heading), ...rows], "right");
}

function errorColumns(resultAt: (point: PointResult) => CounterResult | undefined, suffix: string): Column[] {
  const column = (heading: string, cell: (result: CounterResult) => string): Column => [
    heading,
    (point) => [resultAt(point) ?? []].flat().map(cell).join(),
  ];
  return [
    column(`wrong${suffix}`, ({ frameErrors, weighted }) => count(weighted?.hits ?? frameErrors)),
    column(`BER${suffix}`, (result) => rateText(result, "ber")),
    column("interval", ({ ber, berInterval }) => (ber ? berInterval.map(rate).join("..") : "")),
    column(`FER${suffix}`, (result) => rateText(result, "fer")),
  ];
}

function statisticColumns(name: string, points: readonly PointResult[], isMain: boolean): Column[] {
  const { form, unit } = points.find(({ counters }) => counters[name]?.form)?.counters[name] ?? {};
  const column = (heading: string, cell: (result: StatisticResult) => string): Column => [
    heading,
    ({ counters: { [name]: result } }) => (result && isStatistic(result) ? cell(result) : ""),
  ];
  return [
    ...(isMain && form === "rate"
      ? [column("events", ({ events = 0, weighted }) => count(weighted?.hits ?? events))]
      : []),
    column(unit ? `${name} (${unit})` : name, (result) =>
      result.sums ? significant(result.mean) : estimate(result.mean, result.interval, isTrusted(result)),
    ),
    column("interval", ({ events, interval, sums }) =>
      events === 0 ? "" : interval.map(sums ? significant : rate).join(".."),
    ),
  ];
}

function weightColumns(counter: string, metric?: Metric): Column[] {
  const column = (heading: string, cell: (diagnosis: Diagnosis) => string): Column => [
    heading,
    ({ counters }) => [diagnosisIn(counters[counter], metric) ?? []].flat().map(cell).join(),
  ];
  return [
    ["method", ({ rare }) => rare?.method ?? (rare?.law ? "importance-sampling" : "plain")],
    ["confirmed", ({ rare }) => (isWeighted(rare) ? (rare?.isConfirmed ? "yes" : "no") : "")],
    column("effective", ({ effectiveErrors }) => count(effectiveErrors)),
    column("heaviest", ({ largestShare }) => `${(100 * largestShare).toFixed(1)}%`),
  ];
}

function rateText(result: CounterResult | undefined, metric: Metric): string {
  return estimate(result?.[metric], result?.[`${metric}Interval`], isTrusted(result, metric));
}

/** A rate, or its upper bound where no error was seen. */
function estimate(value: number | null | undefined, interval: Interval | undefined, trusted: boolean): string {
  if (!interval) return "";
  return value ? `${rate(value)}${trusted ? "" : "?"}` : `<${rate(interval[1])}`;
}
