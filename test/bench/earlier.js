import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { ROWS as DECODER_ROWS } from "./decoders.js";
import { ROWS as PEER_ROWS } from "./peers.js";
import { count, judged, printTable } from "./report.js";
import { ROWS as SYSTEM_ROWS } from "./systems.js";
import { linkflowTrial, median } from "./trials.js";

const TARGET = 0.95;
const [FEWEST_ROUNDS, MOST_ROUNDS] = [7, 41];

/** A sign test: the rounds above the target outnumber those below, or the reverse, by two standard deviations. */
function isSettled(ratios) {
  const lead = ratios.reduce((total, ratio) => total + Math.sign(ratio - TARGET), 0);
  return (
    ratios.length >= MOST_ROUNDS ||
    (ratios.length >= FEWEST_ROUNDS && Math.abs(lead) > 2 * Math.sqrt(ratios.length))
  );
}

/** Every speed row against another build, whose folder is in LINKFLOW_EARLIER. */
export async function earlier() {
  if (!process.env.LINKFLOW_EARLIER)
    return console.log("\nSet LINKFLOW_EARLIER to a built checkout to compare speeds with it.");
  const other = await import(pathToFileURL(join(resolve(process.env.LINKFLOW_EARLIER), "dist/index.js")));
  const work = [
    ...PEER_ROWS.map(({ name, ours }) => [name, ...ours]),
    ...SYSTEM_ROWS.map(([graph, variants, snr]) => [`${graph} ${variants}`, graph, { variants, set: { snr } }]),
    ...DECODER_ROWS.map(([graph, scenario, snr]) => [
      `${graph} ${scenario},joint-soft`,
      graph,
      { variants: [scenario, "joint-soft"], set: { snr } },
    ]),
  ];
  const rows = [];
  for (const [name, graph, selection] of work) {
    const isKnown = await other.loadGraph(graph, selection).catch(() => false);
    if (!isKnown) continue;
    const trials = [await linkflowTrial(graph, selection), await linkflowTrial(graph, selection, other)];
    const speeds = [];
    for (let round = 0; !isSettled(speeds.map(({ ratio }) => ratio)); round++) {
      const runs = [];
      // Both run the same frames, since some cost far more than others.
      for (const side of round % 2 ? [1, 0] : [0, 1])
        runs[side] = await trials[side](round, runs[1 - side]?.frames);
      const [own, theirs] = runs.map(({ frames, seconds }) => frames / seconds);
      speeds.push({ own, ratio: own / theirs });
    }
    rows.push([
      name,
      count(median(speeds.map(({ own }) => own))),
      ...judged(median(speeds.map(({ ratio }) => ratio)), { atLeast: TARGET }),
      `${speeds.length}`,
    ]);
  }
  printTable("Against an earlier build", ["work", "frames/s", "ratio", "target", "", "rounds"], rows);
}
