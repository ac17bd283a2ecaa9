import { psk } from "../../math/modem/psk.js";
import { defineResource } from "../toolkit.js";
import { constellationProperties, orderParameter } from "./parameters.js";

export const pskResource = defineResource({
  type: "psk",
  summary: "Gray PSK on the unit circle.",
  params: { order: orderParameter },
  properties: constellationProperties,
  create: ({ order }) => psk(order),
});
