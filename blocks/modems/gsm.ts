import { SpatialModulation } from "../../math/modem/spatial-modulation.js";
import { defineResource, param } from "../toolkit.js";
import { modemProperties, pointParameters, pointsOf } from "./parameters.js";

const antennas = param.integer("Transmit antennas, Nt.", { minimum: 1, maximum: 256 });

export const gsmResource = defineResource({
  type: "gsm",
  summary:
    "Generalized spatial modulation: a label's first bits choose the active antennas, and the rest their point.",
  params: {
    antennas,
    active: param.integer("Active antennas, Nu.", { minimum: 1 }),
    ...pointParameters,
    combinations: param
      .list(
        param.list(
          param.integer("The sets of active antennas, counting from 1; by default the first in order."),
        ),
      )
      .optional(),
    dividePower: param
      .boolean("Shares unit energy among the active antennas, where otherwise each sends unit energy.")
      .default(false),
  },
  properties: modemProperties,
  create: (settings) => new SpatialModulation(settings.antennas, settings.active, pointsOf(settings), settings),
});

export const smResource = defineResource({
  type: "sm",
  summary: "Spatial modulation: GSM with one active antenna.",
  params: { antennas, ...pointParameters },
  properties: modemProperties,
  create: (settings) => new SpatialModulation(settings.antennas, 1, pointsOf(settings)),
});
