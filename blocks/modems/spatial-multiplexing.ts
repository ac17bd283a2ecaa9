import { SpatialMultiplexing } from "../../math/modem/spatial-multiplexing.js";
import { defineResource, param } from "../toolkit.js";
import { constellationProperties, pointParameters, pointsOf } from "./parameters.js";

export const spatialMultiplexingResource = defineResource({
  type: "spatial-multiplexing",
  since: "0.3.0",
  summary: "Each antenna sends a stream of its own, at unit energy.",
  params: { antennas: param.integer("Transmit antennas.", { minimum: 1, maximum: 64 }), ...pointParameters },
  properties: constellationProperties,
  create: (settings) => new SpatialMultiplexing(settings.antennas, pointsOf(settings)),
});
