import { LabelingDiversity, usualTables } from "../../math/modem/labeling-diversity.js";
import { defineResource, param, SettingError } from "../toolkit.js";
import { constellationProperties, pointParameters, pointsOf } from "./parameters.js";

export const labelingDiversityResource = defineResource({
  type: "labeling-diversity",
  summary:
    "Each antenna sends a label of its own, once through each mapper. With one mapper it is spatial multiplexing.",
  params: {
    antennas: param.integer("Transmit antennas.", { minimum: 1, maximum: 8 }).default(3),
    mappers: param.integer("Mappers, and so slots.", { minimum: 1, maximum: 16 }).default(3),
    ...pointParameters,
    tables: param
      .list(
        param.list(
          param.integer(
            "For each mapper after the first: entry i is the label whose first-mapper point stands for i, first bits on the left.",
          ),
        ),
        0,
      )
      .optional(),
  },
  properties: constellationProperties,
  create: (settings) => {
    const { antennas, mappers, tables } = settings;
    if (tables && tables.length !== mappers - 1) {
      throw new SettingError(
        "tables",
        `${mappers} mappers need ${mappers - 1} tables, not ${tables.length}; change one or the other`,
      );
    }
    const points = pointsOf(settings);
    return new LabelingDiversity(antennas, points, tables ?? usualTables(points, mappers));
  },
});
