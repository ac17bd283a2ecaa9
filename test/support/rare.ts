import { lastValueFrom } from "rxjs";
import { expect } from "vitest";
import { buildGraph, loadGraph, theory } from "../../index.js";
import { newKernels } from "../../math/memory/workspace.js";
import {
  addWeightedSums,
  diagnosisOf,
  weightedInterval,
  weightedSumOf,
} from "../../math/statistics/weighted.js";
import { finish } from "../../math/steps.js";
import { pilot } from "../../runtime/engine/pilot.js";
import { chunkEnd } from "../../runtime/sweep/chunks.js";
import { sweepCurves } from "../../runtime/sweep/sweep.js";
import { tallier } from "../../runtime/sweep/tallier.js";
import { unitsOf } from "../../runtime/sweep/tally.js";
import { outageGraph } from "./outage-graphs.js";
import { pointOf } from "./running.js";

/** Links whose rate is known exactly: the graph, its settings and the metric. */
export const EXACT_LINKS = [
  ["slow fading", "uncoded-link", { fading: "slow", nr: 2, bits: 48, snr: 50 }, "ber"],
  ["fast fading", "uncoded-link", { fading: "fast", nr: 4, bits: 48, snr: 30 }, "ber"],
  ["AWGN", "uncoded-link", { fading: "awgn", bits: 48, snr: 17 }, "ber"],
  ["a code in slow fading", "rs-link", { fading: "slow", nr: 2, snr: 50, "code.type": "grs" }, "fer"],
  ["a code in fast fading", "rs-link", { nr: 2, snr: 24, "code.type": "grs" }, "fer"],
  ["a code in AWGN", "rs-link", { fading: "awgn", order: 2, snr: 10, "code.type": "grs" }, "fer"],
];

/** A word with too many errors loses a GRS message, but for a chance of 2^−44. */
export function exactOf(graph, metric) {
  const { curves } = theory(graph);
  return curves.find(
    ({ kind, quantity }) => kind === "exact" && quantity === (metric === "fer" ? "wer" : "ber"),
  ).points[0].value;
}

/** Of so many seeds, how many have the exact value in the importance sampler's interval. The check would only add time. */
export async function coveringSeeds(name, set, metric, seeds) {
  const graph = await loadGraph(name, { set });
  const [{ plan }, kernels, exact] = [graph, newKernels(), exactOf(graph, metric)];
  const [counter] = plan.counters;
  let covering = 0;
  for (let seed = 1; seed <= seeds; seed++) {
    kernels.freeAll();
    const { frames: pilotFrames, sampler } = finish(pilot(plan, counter, seed, kernels, Infinity));
    const tally = tallier(plan, { seed, law: sampler.weights }, kernels);
    let [sums, frames] = [weightedSumOf([]), 0];
    const isDone = ({ isTrusted, effectiveErrors }) => isTrusted && effectiveErrors >= 100;
    for (; frames < pilotFrames / 2 || !isDone(diagnosisOf(sums)); frames = chunkEnd(frames))
      sums = addWeightedSums(sums, tally(frames, chunkEnd(frames) - frames).counts[0][metric]);
    const [lower, upper] = weightedInterval(sums).map((end) => end / frames / unitsOf(counter.shape, metric));
    covering += Number(lower <= exact && exact <= upper);
  }
  return covering;
}

/** A point of the importance sampler alone, without the seconds that its check takes. */
export async function sampledPoint(graph, selection, options) {
  const loaded = await (typeof graph === "string" ? loadGraph : buildGraph)(graph, selection);
  const curves = [{ graph: loaded, isRough: true }];
  const [point] = (await lastValueFrom(sweepCurves("", curves, { workers: 0, rare: true, ...options }))).results
    .points;
  expect([point.rare.method, point.stop]).toEqual(["importance-sampling", "errors"]);
  return point;
}

/** A weighted or annealed rate must be within four standard errors of the exact one. Returns its diagnosis. */
export function expectWeighted(
  { counters },
  exact,
  { counter = "total", metric = "ber", itsStandardError = 0 } = {},
) {
  const { mean, [metric]: rate = mean, weighted } = counters[counter];
  const diagnosis = weighted[metric] ?? weighted.fer;
  expect(Math.abs(rate - exact)).toBeLessThan(
    4 * Math.hypot(exact / Math.sqrt(diagnosis.effectiveErrors), itsStandardError),
  );
  return diagnosis;
}

export function expectTrusted(point, exact, options) {
  expect(expectWeighted(point, exact, options).isTrusted).toBe(true);
}

/** Runs one generated graph under --rare, and holds it against its exact outage. */
export async function outcomeOf(seed, options = {}) {
  const { graph, exact, kinds } = outageGraph(seed);
  const { counters, rare } = await pointOf(graph, {}, { rare: true, counter: "outage", seed, ...options });
  const { mean, interval, weighted } = counters.outage;
  const { isTrusted = false, effectiveErrors } = weighted?.fer ?? {};
  const isFar = Math.max(mean / exact, exact / mean) > 1.3;
  return {
    seed,
    kinds,
    method: rare.method,
    ratio: mean / exact,
    isTrusted,
    covers: interval[0] <= exact && exact <= interval[1],
    isWrong: isTrusted && isFar && Math.abs(mean - exact) > (4 * mean) / Math.sqrt(effectiveErrors),
  };
}
