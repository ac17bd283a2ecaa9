import { loadGraph, sweep } from "linkflow";
import { figuresOf, measured } from "./studies.js";

const SCENARIOS = {
  "nc-rscc-mimo": ["m1", "m2", "m3"],
  "dgrsc-gsm": ["case1", "case2", "case3"],
  "dgc-gsm": ["code1", "code2"],
  "drscc-ld": ["qam16", "qam64"],
};
const DECODERS = ["joint-soft", "joint-ml", "nearest", "subcode", "best-pattern, subcode"];

/** Frames that joint-soft and joint-ml lose, among the same ones. With no limit on its effort, only the exit parts them. */
async function earlyExit(name, scenario, snr) {
  const graph = await loadGraph(name, { variants: [scenario, "joint-soft"], set: { snr, effort: 2 ** 30 } });
  const { points } = await measured(`exit-${scenario}`, () =>
    sweep(graph, { versus: ["joint-ml"], errors: Infinity, maxFrames: 200_000 }),
  );
  const [soft, exact] = points.map(({ failingFrames }) => failingFrames);
  const only = (own, other) => own.filter((frame) => !other.includes(frame)).length;
  if (points.some(({ counters }, i) => counters.total.frameErrors > [soft, exact][i].length))
    throw new Error(`${scenario} loses more frames than are listed`);
  return [`${name} ${scenario}`, snr, exact.length, only(soft, exact), only(exact, soft)];
}

export async function decoders() {
  const [stronger, wrong] = [await figuresOf("stronger-decoders"), (await figuresOf("wrong-relay"))()];
  const titles = Object.entries(SCENARIOS).flatMap(([name, own]) =>
    own.map((scenario) => `${name} ${scenario}`),
  );
  const gainsOf = ({ labels, gain, snr }) => [
    snr("published"),
    ...DECODERS.map((label) => (labels.includes(label) ? gain(label, "published") : "")),
  ];
  return {
    gains: [
      ["Scenario", "Published decoder needs", ...DECODERS.map((label) => `\`${label.replace(" ", "")}\``)],
      ...titles.map((title) => [title, ...gainsOf(stronger(title))]),
    ],
    exit: [
      ["Scenario", "SNR (dB)", "`joint-ml` loses", "Only `joint-soft` loses", "Only `joint-ml` loses"],
      await earlyExit("nc-rscc-mimo", "m1", 4),
      await earlyExit("dgrsc-gsm", "case1", -4),
      await earlyExit("dgc-gsm", "code1", 0),
      await earlyExit("dgc-gsm", "code2", -1),
    ],
    "wrong-relay": [["Decoder", "BER"], ...wrong.labels.map((label) => [label, wrong.ber(label, 4)])],
  };
}
