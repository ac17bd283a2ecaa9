import { compare } from "../../index.js";
import { resultsOf } from "./running.js";

/**
 * Over many seeds: how often the gain's interval holds the truth, and its mean width over that of independent curves.
 * `scatterRatio` is that ratio for an interval that just fits the gains' own scatter, which no honest one can beat.
 */
export async function pairedGains(graph, options, truth, seeds) {
  let [covering, paired, independent, squares] = [0, 0, 0, 0];
  for (let seed = 1; seed <= seeds; seed++) {
    const results = await resultsOf(graph, { ...options.sweep, seed });
    const apart = { ...results, points: results.points.map((point) => ({ ...point, failingBits: undefined })) };
    const [own, other] = [results, apart].map(
      (each) => compare(each, { target: options.target })[0].curves[1].gain.interval,
    );
    covering += Number(own[0] <= truth && truth <= own[1]);
    squares += ((own[0] + own[1]) / 2 - truth) ** 2;
    [paired, independent] = [paired + own[1] - own[0], independent + other[1] - other[0]];
  }
  const scatterRatio = (2 * 1.96 * Math.sqrt(squares / seeds)) / (independent / seeds);
  return { covering, widthRatio: paired / independent, scatterRatio };
}
