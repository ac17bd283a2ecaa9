import { count, judged, printTable } from "./report.js";
import { interleave, linkflowTrial } from "./trials.js";

/** Each scenario at the SNR where joint-soft reaches BER 1e-4, from the study stronger-decoders. */
export const ROWS = [
  ["nc-rscc-mimo", "m1", 4.8],
  ["nc-rscc-mimo", "m2", 8.4],
  ["nc-rscc-mimo", "m3", 15],
  ["dgrsc-gsm", "case1", -4.2],
  ["dgrsc-gsm", "case2", 0.9],
  ["dgrsc-gsm", "case3", 2.9],
  ["dgc-gsm", "code1", 1.5],
  ["dgc-gsm", "code2", -0.8],
  ["drscc-ld", "qam16", 1.9],
  ["drscc-ld", "qam64", 1.85],
];

export async function decoders() {
  const rows = [];
  for (const [graph, scenario, snr] of ROWS) {
    const trial = (...variants) => linkflowTrial(graph, { variants, set: { snr } });
    const [published, soft] = await interleave([await trial(scenario), await trial(scenario, "joint-soft")]);
    rows.push([
      `${graph} ${scenario}, ${snr} dB`,
      count(published.speed),
      count(soft.speed),
      ...judged(published.speed / soft.speed, { atMost: 10 }),
    ]);
  }
  printTable(
    "The cost of joint-soft, in frames per CPU second",
    ["graph", "published", "joint-soft", "ratio", "target", ""],
    rows,
  );
}
