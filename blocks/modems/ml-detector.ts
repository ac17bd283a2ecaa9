import { defineBlock } from "../toolkit.js";
import { clipLevelParameter, detection, detectorPorts, detectorShapes, detectorWarnings } from "./detection.js";
import { modemParameter } from "./parameters.js";

export const mlDetector = defineBlock({
  type: "ml-detector",
  summary: "Picks the labels that minimise ‖y − Hx‖², summed over slots.",
  params: { modem: modemParameter, clipLevel: clipLevelParameter },
  ...detectorPorts,
  shapes: ({ modem }, { in: received }) => detectorShapes(modem, received),
  warnings: detectorWarnings,
  kernel: (settings, context) => detection(settings.modem, context, settings),
});
