import { UNIT_ROW } from "./peers.js";
import { berText, count, judged, printTable } from "./report.js";
import { interleave, linkflowTrial, peerTrial } from "./trials.js";

export const ROWS = [
  ["nc-rscc-mimo", ["m2"], 14, 1],
  ["dgrsc-gsm", ["case3"], 6, 0.5],
  ["dgc-gsm", ["code1"], 6, 7],
  ["drscc-ld", ["qam16", "ml"], 3, 0.25],
  ["drscc-ld", ["qam64", "ml"], 4.1, 0.015],
];

export async function systems() {
  const trials = [peerTrial(...UNIT_ROW.peer)];
  for (const [graph, variants, snr] of ROWS)
    trials.push(await linkflowTrial(graph, { variants, set: { snr } }));
  const [unit, ...measured] = await interleave(trials);
  printTable(
    `Cooperative systems, in units of ${count(unit.speed)} frames per CPU second (IT++ on ${UNIT_ROW.name})`,
    ["graph", "frames/s", "units", "target", "", "BER"],
    ROWS.map(([graph, variants, snr, atLeast], i) => [
      `${graph} ${variants}, ${snr} dB`,
      count(measured[i].speed),
      ...judged(measured[i].speed / unit.speed, { atLeast }),
      berText(measured[i]),
    ]),
  );
}
