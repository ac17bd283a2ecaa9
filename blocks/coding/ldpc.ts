import { growLdpc } from "../../math/codes/edge-growth.js";
import { Ldpc } from "../../math/codes/ldpc.js";
import { readAlist } from "../../runtime/files/alist.js";
import { defineResource, param, SettingError } from "../toolkit.js";
import { codeProperties, sizeParameters } from "./parameters.js";

const WHEN_GROWN = ["for a code that is grown, not read", ({ alist }: { alist?: unknown }) => !alist] as const;

export const ldpcResource = defineResource({
  type: "ldpc",
  summary:
    "An LDPC code, grown from a seed or read from an .alist file, decoded by belief propagation with early exit.",
  params: {
    n: sizeParameters.n.optional(),
    k: sizeParameters.k.optional(),
    columnWeights: param
      .list(param.integer("The checks on each bit, taken in turn.", { minimum: 1, maximum: 64 }))
      .default([3])
      .usedOnly(...WHEN_GROWN),
    seed: param
      .integer("The seed of the construction.", { minimum: 0 })
      .default(1)
      .usedOnly(...WHEN_GROWN),
    alist: param.file("A parity-check matrix of any rank, in place of n and k.").optional(),
    algorithm: param
      .choice("The check update; the schedule is flooding.", ["sum-product", "min-sum"])
      .default("sum-product"),
    iterations: param.integer("The most rounds.", { minimum: 0, maximum: 10_000 }).default(50),
    scale: param
      .number("Min-sum's normalising factor.", { minimum: 0.01, maximum: 1 })
      .default(0.75)
      .usedOnly("by min-sum", ({ algorithm }) => algorithm === "min-sum"),
  },
  properties: codeProperties,
  create: ({ n, k, columnWeights, seed, alist, algorithm, iterations, scale }) => {
    const decoding = { iterations, minSumScale: algorithm === "min-sum" ? scale : undefined };
    if (alist && !n && !k) return new Ldpc(readAlist(alist), decoding);
    if (!alist && n && k) return growLdpc(n, k, columnWeights, seed, decoding);
    throw new SettingError("alist", 'the code comes from "n" and "k", or from "alist"; give one or the other');
  },
});
