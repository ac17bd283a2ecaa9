import { asyncScheduler, concatMap, type Observable, throttleTime } from "rxjs";
import { compare } from "../../analysis/compare.js";
import type { Measure } from "../../analysis/curves/figure.js";
import { overlaid } from "../../analysis/curves/overlay.js";
import { curveLabel, estimateOf, figuresAsMeasured, figuresOf } from "../../analysis/curves/results-figures.js";
import { chartOf } from "../../figures/chart.js";
import { svgOf } from "../../figures/write-plot.js";
import type { Graph } from "../../runtime/graph/graph.js";
import { isTrusted } from "../../runtime/results/counter-result.js";
import { mainCounterOf, type Results } from "../../runtime/results/results.js";
import { parseResults, resultsText } from "../../runtime/results/results-file.js";
import { sweep } from "../../runtime/sweep/sweep.js";
import { count, duration, plusOrMinus, rate, significant, targetText } from "../../runtime/text/numbers.js";
import type { PlotRequest, PlotView, RunRequest, RunUpdate } from "./protocol.js";

const UPDATE_MS = 500;

export function run(
  graph: Graph,
  { versus, seed, errors, maxFrames, rare, counter, isBare }: RunRequest,
): Observable<RunUpdate> {
  return sweep(graph, { versus, seed, errors, maxFrames, rare, counter }).pipe(
    throttleTime(UPDATE_MS, asyncScheduler, { leading: false, trailing: true }),
    concatMap(async ({ results, finished, seconds, framesPerSecond }) => ({
      ...(isBare ? { points: [], quantity: "" } : tableOf(results, { counter })),
      svg: isBare ? "" : await svgOf(chartOf(figuresOf(results, { counter })[0])),
      resultsText: resultsText(results),
      warnings: results.warnings ?? [],
      status: `${duration(seconds)}, ${count(framesPerSecond)} frames/s`,
      finished,
    })),
  );
}

/** Some runs on one plot, with each curve's gain over the first. */
export async function plotView({ runs, target, ...measure }: PlotRequest): Promise<PlotView> {
  const all = runs.map(({ label, resultsText: text }) => ({ label, results: parseResults(text, label) }));
  const counter = measure.counter ?? mainCounterOf(all[0].results, all[0].results.points[0]);
  const layers = all
    .filter(
      ({ results }, i) => i === 0 || results.points.some(({ counters }) => Object.hasOwn(counters, counter)),
    )
    .map(({ label, results }) => ({
      name: label,
      figures: figuresAsMeasured(results, { ...measure, counter }).map((figure) => ({
        ...figure,
        curves: figure.curves.map((curve) => ({
          ...curve,
          label: label ? `${curve.label} (${label})` : curve.label,
        })),
      })),
    }));
  const [figure] = overlaid(layers);
  const [comparison] = figure.curves.length > 0 ? compare(figure, { ...measure, counter, target }) : [];
  return {
    svg: await svgOf(chartOf(figure)),
    ...tableOf(all[0].results, { ...measure, counter }),
    gainsHeading: comparison?.target
      ? `${comparison.axis} at ${targetText(comparison.metric, comparison.target)}`
      : "",
    gains: (comparison?.curves ?? []).map(({ label, snr, gain }) => ({
      label,
      reaches: plusOrMinus(snr) || "not reached",
      gain: plusOrMinus(gain),
    })),
  };
}

function tableOf(
  results: Results,
  { counter, metric = "ber" }: Measure,
): Pick<RunUpdate, "points" | "quantity"> {
  const name = counter ?? mainCounterOf(results, results.points[0]);
  const points = results.points.flatMap((point) => {
    const result = point.counters[name];
    if (!result) return [];
    const { value = null, interval = [0, 1] } = estimateOf(result, metric) ?? {};
    const text = result.sums ? significant : rate;
    return {
      ...point,
      value: value === null ? `<${text(interval[1])}` : text(value) + (isTrusted(result, metric) ? "" : "?"),
      interval: interval.map(text).join(" to "),
      failingFrames: point.failingFrames.slice(0, 1),
      label: curveLabel(results, point, point.values),
    };
  });
  return { points, quantity: points[0]?.counters[name].berInterval ? metric.toUpperCase() : name };
}
