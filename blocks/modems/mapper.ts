import { defineBlock, port } from "../toolkit.js";
import { fromLabels, signalFor } from "./labels.js";
import { modemParameter } from "./parameters.js";

export const mapper = defineBlock({
  type: "mapper",
  summary: "Cuts a word's bits into labels, pads the last with zeros, and sends them through any modem.",
  params: { modem: modemParameter },
  inputs: { in: port.word("A word; its symbols need not be as large as the labels.") },
  outputs: { out: port.signal() },
  shapes: ({ modem }, { in: word }) => ({ out: signalFor(modem, word) }),
  kernel: ({ modem }, { buffers }) =>
    fromLabels(modem, buffers.in, (labels) => modem.mapper(labels, buffers.out)),
});
