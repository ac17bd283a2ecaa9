import { defineBlock, port } from "../toolkit.js";
import { intoLabels, receptionFor } from "./labels.js";
import { modemParameter } from "./parameters.js";

export const mlDetector = defineBlock({
  type: "ml-detector",
  summary: "Picks the labels that minimise ‖y − Hx‖².",
  params: { modem: modemParameter },
  inputs: { in: port.received() },
  outputs: { out: port.word("The word that the mapper was given, as detected.") },
  shapes: ({ modem }, { in: received }) => ({
    in: receptionFor(modem, received),
    out: received.signal.payload,
  }),
  kernel: ({ modem }, { buffers, shapes }) =>
    intoLabels(modem, buffers.out, (labels) => modem.detector(buffers.in, shapes.in.antennas, labels)),
});
