import { Turbo } from "../../math/codes/turbo.js";
import { defineResource, param } from "../toolkit.js";
import { codeProperties } from "./parameters.js";

export const turboResource = defineResource({
  type: "turbo",
  since: "0.4.0",
  summary: "LTE's turbo code, of 3k + 12 bits, decoded by scaled max-log BCJR.",
  params: {
    k: param.integer("Bits in a message: one of LTE's 188 sizes, from 40 to 6144.", { minimum: 1 }),
    iterations: param
      .integer("The most rounds, each of both decoders.", { minimum: 1, maximum: 1000 })
      .default(6),
    scale: param.number("The factor on the extrinsic LLRs.", { minimum: 0.01, maximum: 1 }).default(0.75),
    earlyExit: param.boolean("Whether to stop once both decoders decide every bit alike.").default(true),
  },
  properties: codeProperties,
  create: ({ k, ...decoding }) => new Turbo(k, decoding),
});
