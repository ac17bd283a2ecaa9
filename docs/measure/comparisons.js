import { decibels, figuresOf, signed } from "./studies.js";

const STUDIES = ["nc-5.6-comparison", "dgrsc-5.4-comparison", "dgc-7.4-comparison", "drscc-7.5-comparison"];

/** Best first. A curve that ends short of the target needs more than its last SNR. */
async function tableOf(name) {
  const { labels, crossing, pointsOf } = (await figuresOf(name))();
  const rows = labels.map((label) => {
    const [snr, { ledger, values }] = [crossing(label), pointsOf(label).at(-1)];
    const text = (shift) => (snr ? decibels(snr, shift) : `over ${signed(values.snr + shift, 1)}`);
    return {
      snr: snr?.value ?? values.snr,
      cells: [label, (1 / ledger.channelUsesPerBit).toFixed(2), text(0), text(ledger.totalEbN0Offset)],
    };
  });
  return [
    ["Curve", "Bits per channel use", "SNR (dB)", "Total Eb/N0 (dB)"],
    ...rows.sort((a, b) => a.snr - b.snr).map(({ cells }) => cells),
  ];
}

export async function comparisons() {
  const tables = {};
  for (const name of STUDIES) tables[name] = await tableOf(name);
  return tables;
}
