import { Crc } from "../../math/codes/crc.js";
import { gaussianReliabilityOrder, Polar } from "../../math/codes/polar.js";
import { reverseBits } from "../../math/modem/modem.js";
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
      .default(0)
      .usedOnly("without a reliabilityOrder", ({ reliabilityOrder }) => !reliabilityOrder),
    reliabilityOrder: param
      .list(param.integer("In its place: positions from 0, the least reliable first.", { minimum: 0 }))
      .optional(),
  },
  properties: codeProperties,
  warnings: ({ n, k, crcBits, designSnr, reliabilityOrder }) => {
    const order = reliabilityOrder?.filter((position) => position < n);
    if (!order) return [];
    const free = (positions: readonly number[]): readonly number[] => positions.slice(n - k - crcBits);
    const reliable = new Set(free(gaussianReliabilityOrder(n, designSnr)));
    const weakIn = (positions: readonly number[]): number =>
      free(positions).filter((position) => !reliable.has(position)).length;
    const mends = {
      "it seems to list the most reliable position first; reverse it": order.toReversed(),
      "it seems to be meant for an encoder with bit reversal; reverse the bits of each position": order.map(
        (position) => reverseBits(position, Math.log2(n)),
      ),
    };
    const [mend] = Object.entries(mends).find(([, other]) => 2 * weakIn(other) < weakIn(order)) ?? [];
    return mend
      ? [`reliabilityOrder puts ${weakIn(order)} of the ${k + crcBits} bits on weak positions, and ${mend}`]
      : [];
  },
  create: ({ n, k, list, crcBits, designSnr, reliabilityOrder }) =>
    new Polar(n, k, reliabilityOrder ?? gaussianReliabilityOrder(n, designSnr), list, new Crc(crcBits)),
});
