import { Constellation } from "../../math/modem/constellation.js";
import { requireFewJointLabels } from "../../math/modem/joint-modem.js";
import { defineBlock } from "../toolkit.js";
import { clipLevelParameter, detection, detectorPorts, detectorShapes, detectorWarnings } from "./detection.js";
import { modemParameter } from "./parameters.js";

export const mlDetector = defineBlock({
  type: "ml-detector",
  summary: "Picks the labels that minimise ‖y − Hx‖², summed over slots.",
  params: { modem: modemParameter, clipLevel: clipLevelParameter },
  ...detectorPorts,
  shapes: ({ modem }, { in: received, prior }) => {
    if (prior) requireFewJointLabels(modem, "use a smaller constellation, or a linear-detector");
    return detectorShapes(modem, received);
  },
  warnings: detectorWarnings,
  ignoresQuadrature: ({ modem }) => modem instanceof Constellation && modem.points.every(({ im }) => im === 0),
  kernel: (settings, context) => detection(settings.modem, context, settings),
});
