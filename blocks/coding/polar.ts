import { Crc } from "../../math/codes/crc.js";
import { gaussianReliabilityOrder } from "../../math/codes/gaussian-approximation.js";
import { Polar, requirePolarLength } from "../../math/codes/polar.js";
import { reverseBits } from "../../math/modem/modem.js";
import { readOrder } from "../../runtime/files/order-file.js";
import { defineResource, param, SettingError } from "../toolkit.js";
import { codeProperties, listParameters, sizeParameters } from "./parameters.js";

export const polarResource = defineResource({
  type: "polar",
  summary: "A polar code, decoded by successive cancellation with a list and a CRC of its own.",
  params: {
    ...sizeParameters,
    ...listParameters,
    crcBits: param
      .integer("CRC bits, beyond the k, that choose among the paths.", { minimum: 0, maximum: 32 })
      .default(0),
    crcGenerator: param
      .integer("The CRC's generator without its leading term; by default the usual one.", { minimum: 1 })
      .optional(),
    systematic: param
      .boolean("Whether the word holds the message itself, which lowers the BER at the same FER.")
      .default(false),
    designSnr: param
      .number("The Es/N0 of BPSK, in dB, for the Gaussian approximation.", { minimum: -30, maximum: 30 })
      .default(0)
      .usedOnly(
        "without a reliabilityOrder",
        ({ reliabilityOrder, orderFile }) => !reliabilityOrder && !orderFile,
      ),
    reliabilityOrder: param
      .list(param.integer("In its place: positions from 0, the least reliable first.", { minimum: 0 }))
      .optional()
      .replacedBy("orderFile"),
    orderFile: param.file("The same list, as a text file.").optional(),
  },
  properties: codeProperties,
  warnings: ({ n, k, crcBits, designSnr, reliabilityOrder, orderFile }) => {
    const order = (orderFile ? readOrder(orderFile, n) : reliabilityOrder)?.filter((position) => position < n);
    if (!order) return [];
    const free = (positions: readonly number[]): readonly number[] => positions.slice(n - k - crcBits);
    const reliable = new Set(free(gaussianReliabilityOrder(n, designSnr)));
    const weakIn = (positions: readonly number[]): number =>
      free(positions).filter((position) => !reliable.has(position)).length;
    const mends = {
      "it seems to list the most reliable position first; reverse it": order.toReversed(),
      "it seems to give each position's rank; list the positions by rank instead": order
        .map((_, position) => position)
        .sort((a, b) => order[a] - order[b]),
      "it seems to be meant for an encoder with bit reversal; reverse the bits of each position": order.map(
        (position) => reverseBits(position, Math.log2(n)),
      ),
    };
    const [mend] = Object.entries(mends).find(([, other]) => 2 * weakIn(other) < weakIn(order)) ?? [];
    return mend
      ? [
          `${orderFile ? "orderFile" : "reliabilityOrder"} puts ${weakIn(order)} of the ${k + crcBits} bits on weak positions, and ${mend}`,
        ]
      : [];
  },
  create: ({
    n,
    k,
    list,
    adaptive,
    crcBits,
    crcGenerator,
    systematic,
    designSnr,
    reliabilityOrder,
    orderFile,
  }) => {
    requirePolarLength(n);
    const order = orderFile
      ? readOrder(orderFile, n)
      : (reliabilityOrder ?? gaussianReliabilityOrder(n, designSnr));
    return new Polar(n, k, order, list, crcOf(crcBits, crcGenerator), { systematic, adaptive });
  },
});

function crcOf(bits: number, generator?: number): Crc {
  try {
    return new Crc(bits, generator);
  } catch (error) {
    if (!(error instanceof SettingError)) throw error;
    throw new SettingError(
      generator ? "crcGenerator" : "crcBits",
      error.message.replace('"generator"', '"crcGenerator"'),
    );
  }
}
