import { compare } from "../../index.js";
import { resultsOf } from "./running.js";

/** Over many seeds: how often the gain's interval holds the truth, and its mean width over that of independent curves. */
export async function pairedGains(graph, options, truth, seeds) {
  let [covering, paired, independent] = [0, 0, 0];
  for (let seed = 1; seed <= seeds; seed++) {
    const results = await resultsOf(graph, { ...options.sweep, seed });
    const apart = { ...results, points: results.points.map((point) => ({ ...point, failingBits: undefined })) };
    const [own, other] = [results, apart].map(
      (each) => compare(each, { target: options.target })[0].curves[1].gain.interval,
    );
    covering += Number(own[0] <= truth && truth <= own[1]);
    [paired, independent] = [paired + own[1] - own[0], independent + other[1] - other[0]];
  }
  return { covering, widthRatio: paired / independent };
}
