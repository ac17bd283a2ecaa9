import { defineBlock, param, SettingError } from "../toolkit.js";
import { clipLevelParameter, detection, detectorPorts, detectorShapes, detectorWarnings } from "./detection.js";
import { modemParameter } from "./parameters.js";

export const rcVssDetector = defineBlock({
  type: "rc-vss-detector",
  summary:
    "Keeps each antenna's L best labels once the other antennas are projected out, then searches those by the ML metric.",
  params: {
    modem: modemParameter,
    subset: param.integer("L. With L = M it is ML.", { minimum: 1 }),
    clipLevel: clipLevelParameter,
  },
  ...detectorPorts,
  shapes: ({ modem, subset }, { in: received, prior }) => {
    if (prior)
      throw new SettingError(
        "type",
        "RC-VSS prunes its labels without priors; use an ml-detector, or unwire the prior",
      );
    const order = 2 ** modem.bitsPerLabel;
    if (modem.labelsPerBlock !== modem.antennas) {
      throw new SettingError(
        "modem",
        `RC-VSS needs a label on every antenna, which ${modem} has not; use an ml-detector`,
      );
    }
    if (subset > order)
      throw new SettingError("subset", `L = ${subset} exceeds the M = ${order} labels; lower it`);
    if (received.antennas < modem.antennas) {
      throw new SettingError(
        "type",
        `RC-VSS projects out the other antennas, so it needs Nr ≥ Nt, but Nr = ${received.antennas} and Nt = ${modem.antennas}; add receive antennas, or use an ml-detector`,
      );
    }
    return detectorShapes(modem, received);
  },
  warnings: detectorWarnings,
  kernel: (settings, context) => detection(settings.modem, context, settings),
});
