import { defineBlock } from "../toolkit.js";
import { detection, detectorPorts, detectorShapes } from "./detection.js";
import { modemParameter } from "./parameters.js";

export const mlDetector = defineBlock({
  type: "ml-detector",
  summary: "Picks the labels that minimise ‖y − Hx‖², summed over slots.",
  params: { modem: modemParameter },
  ...detectorPorts,
  shapes: ({ modem }, { in: received }) => detectorShapes(modem, received),
  kernel: ({ modem }, context) => detection(modem, context),
});
