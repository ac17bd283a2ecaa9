import { expect, test } from "vitest";
import { compare, loadGraph } from "../../index.js";
import { pairedGains } from "../support/gains.js";
import { resultsOf } from "../support/running.js";

// The first two pairs share under half of their lost frames, so pairing cannot halve their intervals.
test.each([
  ["dgc-gsm", [], "naive", "4:2:8", 2e-3, 1],
  ["dgrsc-gsm", [], "subcode", "0:2:4", 3e-3, 1],
  ["dgc-gsm", ["joint-soft"], "joint-ml", "-4:2:0", 3e-3, 0.5],
])(
  "%s %j against %s: narrow intervals that keep their coverage",
  async (name, variants, rival, snr, target, widest) => {
    const graph = await loadGraph(name, { variants });
    const sweep = { versus: [rival], sweep: { snr }, floor: target };
    const deep = await resultsOf(graph, { ...sweep, errors: 10_000, seed: 0, workers: 2 });
    const { covering, widthRatio, scatterRatio } = await pairedGains(
      graph,
      { sweep, target },
      compare(deep, { target })[0].curves[1].gain.value,
      100,
    );
    console.log(
      `${name} ${variants} against ${rival}: ${covering} of 100 cover, at ${widthRatio.toFixed(2)} of the width; the scatter needs ${scatterRatio.toFixed(2)}`,
    );
    expect(covering).toBeGreaterThan(95 - 3 * Math.sqrt(100 * 0.95 * 0.05));
    expect(widthRatio).toBeLessThan(widest);
  },
);
