import { NrPolar } from "../../math/codes/nr-polar.js";
import { defineResource, param } from "../toolkit.js";
import { codeProperties, listParameters } from "./parameters.js";

export const nrPolarResource = defineResource({
  type: "nr-polar",
  since: "0.4.0",
  summary: "One block of 5G's polar code, with its CRC, interleavers and rate matching.",
  params: {
    n: param.integer("Bits sent: any number, the standard's E.", { minimum: 1, maximum: 8192 }),
    k: param.integer("Bits in a message, without the CRC.", { minimum: 1 }),
    link: param
      .choice(
        "The uplink has 11 CRC bits, or below k = 20 has 6 and three parity checks. The downlink has 24.",
        ["uplink", "downlink"],
      )
      .default("uplink"),
    crcBits: param
      .integer("Another of the standard's CRCs: 0, 6, 11, 16 or 24 bits.", { minimum: 0, maximum: 24 })
      .optional(),
    ...listParameters,
  },
  properties: {
    ...codeProperties,
    crcBits: "Bits in the CRC.",
    motherLength: "The polar code's length before rate matching.",
  },
  warnings: ({ n, k, link }) =>
    link === "uplink" && k >= 360 && n >= 1088
      ? ["at this size the standard sends two blocks, and this is one; halve n and k to simulate either"]
      : [],
  create: ({ n, k, ...options }) => new NrPolar(n, k, options),
});
