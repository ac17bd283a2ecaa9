import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { ROWS as DECODER_ROWS } from "./decoders.js";
import { ROWS as PEER_ROWS } from "./peers.js";
import { count, judged, printTable } from "./report.js";
import { ROWS as SYSTEM_ROWS } from "./systems.js";
import { linkflowTrial, median } from "./trials.js";

/** A difference of 5% is within the noise of fewer. */
const ROUNDS = 11;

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
    const trials = [await linkflowTrial(graph, selection), await linkflowTrial(graph, selection, other)];
    const speeds = [];
    for (let round = 0; round < ROUNDS; round++) {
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
      ...judged(median(speeds.map(({ ratio }) => ratio)), { atLeast: 0.95 }),
    ]);
  }
  printTable(
    `Against an earlier build, in ${ROUNDS} rounds`,
    ["work", "frames/s", "ratio", "target", ""],
    rows,
  );
}
