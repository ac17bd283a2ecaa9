import { loadGraph, theory } from "../../index.js";
import { resultsOf } from "./running.js";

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

/** Of so many seeds, how many have the exact value in their interval. */
export async function coveringSeeds(name, set, metric, seeds) {
  const graph = await loadGraph(name, { set });
  let covering = 0;
  for (let seed = 1; seed <= seeds; seed++) {
    const [point] = (await resultsOf(graph, { rare: true, seed, metric })).points;
    const [[lower, upper], exact] = [point.counters.total[`${metric}Interval`], exactOf(graph, metric)];
    covering += Number(point.stop === "errors" && lower <= exact && exact <= upper);
  }
  return covering;
}
