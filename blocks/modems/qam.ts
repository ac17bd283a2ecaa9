import { qam } from "../../math/modem/qam.js";
import { defineResource } from "../toolkit.js";
import { constellationProperties, orderParameter } from "./parameters.js";

export const qamResource = defineResource({
  type: "qam",
  summary: "Gray QAM of unit mean energy. Order 2 is BPSK and 32 is the cross.",
  params: { order: orderParameter },
  properties: constellationProperties,
  create: ({ order }) => qam(order),
});
