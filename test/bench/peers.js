import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { growLdpc } from "linkflow";
import { agreement, berText, count, judged, printTable } from "./report.js";
import { interleave, linkflowTrial, peerTrial, scratch } from "./trials.js";

const rayleigh = (m, k, snr, atLeast) => {
  const n = 2 ** m - 1;
  return {
    name: `RS(${n},${k}), ${2 ** m}-QAM, fast Rayleigh, ${snr} dB`,
    ours: ["rs-link", { set: { m, n, k, order: 2 ** m, snr } }],
    peer: ["itpp-link", "itpp", snr, 2 ** m, "rs", m, (n - k) / 2],
    atLeast,
  };
};

const awgn = (m, polynomial, k, snr) => ({
  name: `RS(${2 ** m - 1},${k}), BPSK, AWGN, ${snr} dB`,
  ours: ["rs-link", { set: { m, n: 2 ** m - 1, k, order: 2, fading: "awgn", snr } }],
  peer: ["libfec-link", "fec", snr, m, polynomial, k],
  atLeast: 3,
});

function alistText({ n, checks }) {
  const columns = Array.from({ length: n }, (_, bit) =>
    checks.flatMap((bits, i) => (bits.includes(bit) ? i : [])),
  );
  const weights = [columns, checks].map((lists) => lists.map(({ length }) => length));
  const entries = [...columns, ...checks].map((list) => list.map((index) => index + 1));
  const lines = [[n, checks.length], weights.map((list) => Math.max(...list)), ...weights, ...entries];
  return lines.map((line) => `${line.join(" ")}\n`).join("");
}

function ldpc(n, k, iterations, snr) {
  const alist = join(scratch, "code.alist");
  writeFileSync(alist, alistText(growLdpc(n, k, [3], 1).matrix));
  return {
    name: `LDPC(${n},${k}), ${iterations} rounds, BPSK, AWGN, ${snr} dB`,
    ours: ["binary-link", { set: { n, k, "code.iterations": iterations, snr } }],
    peer: ["itpp-ldpc", "itpp", snr, alist, iterations],
    atLeast: 2,
  };
}

/** IT++'s speed on this row is the unit for systems that no peer has. */
export const UNIT_ROW = rayleigh(4, 11, 16, 16);

export const ROWS = [
  awgn(6, 0x43, 51, 5.5),
  awgn(8, 0x11d, 223, 5.75),
  UNIT_ROW,
  rayleigh(6, 51, 22, 40),
  {
    name: "4,000 uncoded bits, 16-QAM, fast Rayleigh, 15 dB",
    ours: ["uncoded-link", { set: { bits: 4000, snr: 15 } }],
    peer: ["itpp-link", "itpp", 15, 16, "uncoded", 4000],
    atLeast: 6,
  },
  ldpc(1024, 512, 50, 1.5),
  {
    name: "(133,171) on 1,024 bits, BPSK, AWGN, 3 dB",
    ours: ["binary-link", { variants: ["convolutional"], set: { k: 1024, snr: 3 } }],
    peer: ["libfec-viterbi", "fec", 3, 1024],
    atLeast: 4,
  },
];

export async function peers() {
  const rows = [];
  for (const { name, ours, peer, atLeast } of ROWS) {
    const [theirs, own] = await interleave([peerTrial(...peer), await linkflowTrial(...ours)]);
    const speeds = [
      count(own.speed),
      `${count(theirs.speed)} ${peer[1]}`,
      ...judged(own.speed / theirs.speed, { atLeast }),
    ];
    rows.push([name, ...speeds, berText(own), berText(theirs), agreement(own, theirs)]);
  }
  printTable(
    "Against peers, in frames per CPU second",
    ["work (Eb/N0)", "linkflow", "peer", "ratio", "target", "", "BER", "peer's BER", ""],
    rows,
  );
  const shares = [];
  for (const { name, peer } of ROWS.filter(({ peer }) => peer[0] === "libfec-link")) {
    const [whole, noise] = await interleave([peerTrial(...peer), peerTrial(...peer, "noise-only")]);
    shares.push([name, `${Math.round((100 * whole.speed) / noise.speed)}%`]);
  }
  printTable(
    "The share of the libfec link's time that std::normal_distribution takes",
    ["work", "share"],
    shares,
  );
}
