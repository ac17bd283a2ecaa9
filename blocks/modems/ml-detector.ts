import { defineBlock } from "../toolkit.js";
import { detection, detectorPorts, detectorShapes, detectorWarnings, reachParameter } from "./detection.js";
import { modemParameter } from "./parameters.js";

export const mlDetector = defineBlock({
  type: "ml-detector",
  summary: "Picks the labels that minimise ‖y − Hx‖², summed over slots.",
  params: { modem: modemParameter, reach: reachParameter },
  ...detectorPorts,
  shapes: ({ modem }, { in: received }) => detectorShapes(modem, received),
  warnings: detectorWarnings,
  kernel: (settings, context) => detection(settings.modem, context, settings),
});
