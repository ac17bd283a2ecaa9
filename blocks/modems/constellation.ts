import { Constellation } from "../../math/modem/constellation.js";
import { defineResource, param } from "../toolkit.js";
import { constellationProperties } from "./parameters.js";

const coordinate = param.number(
  "[re, im] for the labels 0..00, 0..01, 0..10, ..., the first bit being on the left.",
);

export const constellationResource = defineResource({
  type: "constellation",
  summary: "Any table of points, scaled to unit mean energy.",
  params: { points: param.list(param.list(coordinate, 2, 2), 2) },
  properties: constellationProperties,
  create: ({ points }) => new Constellation(points.map(([re, im]) => ({ re, im }))),
});
