import { UNIT_ROW } from "./peers.js";
import { count, judged, printTable } from "./report.js";
import { interleave, linkflowTrial, median, peerTrial } from "./trials.js";

/** Some rows lie close to their targets, so they get more rounds, each with its own ratio. */
const ROUNDS = 15;

const link = (variants, set) => ["binary-link", { variants, set }];

/** The work, the least speed in units, and the most FER. All are BPSK on AWGN, at an Eb/N0. */
const ROWS = [
  [
    "RS(63,51), 5.5 dB",
    ["rs-link", { set: { m: 6, n: 63, k: 51, order: 2, fading: "awgn", snr: 5.5 } }],
    5,
    3.4e-2,
  ],
  ["WiMAX LDPC(576,288), sum-product, 2 dB", link(["wimax"], { snr: 2 }), 0.25, 4.2e-2],
  ["the same, layered min-sum", link(["wimax", "layered", "min-sum"], { snr: 2 }), 1, 3.2e-2],
  [
    "polar (1024,512), SC, 2.5 dB",
    link(["polar"], { snr: 2.5, "code.list": 1, "code.crcBits": 0 }),
    1.6,
    1.4e-2,
  ],
  ["the same, list 8 with CRC 16, 2 dB", link(["polar"], { snr: 2 }), 0.6, 2.6e-3],
  ["the same in 5G's order", link(["nr-polar"], { snr: 2, "code.crcBits": 16 }), 0.6, 2.6e-3],
  ["LTE turbo, k = 1024, 1 dB", link(["turbo"], { snr: 1 }), 0.3, 4e-3],
];

export async function codes() {
  const rows = [];
  for (const [name, ours, atLeast, atMost] of ROWS) {
    const trials = [peerTrial(...UNIT_ROW.peer), await linkflowTrial(...ours)];
    const [unit, { speed, speeds, fer }] = await interleave(trials, ROUNDS);
    const units = median(speeds.map((own, round) => own / unit.speeds[round]));
    rows.push([name, count(speed), ...judged(units, { atLeast }), ...judged(fer, { atMost })]);
  }
  printTable(
    `Standard codes, in units of IT++ on ${UNIT_ROW.name}`,
    ["work", "frames/s", "units", "target", "", "FER", "target", ""],
    rows,
  );
}
