import { Constellation } from "../../math/modem/constellation.js";
import { Modem } from "../../math/modem/modem.js";
import { qam } from "../../math/modem/qam.js";
import type { Settings } from "../../runtime/block/parameter.js";
import { param, SettingError } from "../toolkit.js";

export const modemParameter = param.resource("The modem.", Modem, "modem");
export const orderParameter = param.integer("The number of points, a power of two.", { minimum: 2 });

export const modemProperties = { bitsPerLabel: "Bits in a label.", antennas: "Transmit antennas." };
export const constellationProperties = { ...modemProperties, order: "The number of points." };

/** The points of a modem that is built on a constellation. */
export const pointParameters = {
  order: param.integer("The points are QAM of this order.", { minimum: 2 }).optional(),
  constellation: param
    .resource("Any other points, in place of `order`.", Constellation, "constellation")
    .optional(),
};

export function pointsOf({ order, constellation }: Settings<typeof pointParameters>): Constellation {
  if (constellation && order === undefined) return constellation;
  if (!constellation && order !== undefined) return qam(order);
  throw new SettingError("order", 'its points come from "order" or from "constellation"; give exactly one');
}
