import { Modem } from "../../math/modem/modem.js";
import { param } from "../toolkit.js";

export const modemParameter = param.resource("The modem.", Modem, "modem");
export const orderParameter = param.integer("The number of points, a power of two.", { minimum: 2 });

export const modemProperties = { bitsPerLabel: "Bits in a label.", antennas: "Transmit antennas." };
export const constellationProperties = { ...modemProperties, order: "The number of points." };
