import { Crc } from "../../math/codes/crc.js";
import { gaussianReliabilityOrder, Polar } from "../../math/codes/polar.js";
import { defineResource, param } from "../toolkit.js";
import { codeProperties, sizeParameters } from "./parameters.js";

export const polarResource = defineResource({
  type: "polar",
  summary: "A polar code, decoded by successive cancellation with a list and a CRC of its own.",
  params: {
    ...sizeParameters,
    list: param
      .integer("Paths kept; 1 is plain successive cancellation.", { minimum: 1, maximum: 4096 })
      .default(1),
    crcBits: param
      .integer("CRC bits, beyond the k, that choose among the paths.", { minimum: 0, maximum: 32 })
      .default(0),
    designSnr: param
      .number("The Es/N0 of BPSK, in dB, for the Gaussian approximation.", { minimum: -30, maximum: 30 })
      .default(0),
    reliabilityOrder: param
      .list(param.integer("In its place: positions from 0, the least reliable first.", { minimum: 0 }))
      .optional(),
  },
  properties: codeProperties,
  create: ({ n, k, list, crcBits, designSnr, reliabilityOrder }) =>
    new Polar(n, k, reliabilityOrder ?? gaussianReliabilityOrder(n, designSnr), list, new Crc(crcBits)),
});
