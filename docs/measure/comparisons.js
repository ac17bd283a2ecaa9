import { decibels, figuresOf } from "./studies.js";

const STUDIES = ["nc-5.6-comparison", "dgrsc-5.4-comparison", "dgc-7.4-comparison", "drscc-7.5-comparison"];

/** Best first. */
async function tableOf(name) {
  const { labels, crossing, pointsOf } = (await figuresOf(name))();
  const rows = labels.map((label) => ({ label, snr: crossing(label), ledger: pointsOf(label)[0].ledger }));
  return [
    ["Curve", "Bits per channel use", "SNR (dB)", "Total Eb/N0 (dB)"],
    ...rows
      .sort((a, b) => (a.snr?.value ?? 1e9) - (b.snr?.value ?? 1e9))
      .map(({ label, snr, ledger }) => [
        label,
        (1 / ledger.channelUsesPerBit).toFixed(2),
        decibels(snr),
        decibels(snr, ledger.totalEbN0Offset),
      ]),
  ];
}

export async function comparisons() {
  const tables = {};
  for (const name of STUDIES) tables[name] = await tableOf(name);
  return tables;
}
