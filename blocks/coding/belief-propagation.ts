import type { BeliefPropagation } from "../../math/codes/ldpc.js";
import type { Settings } from "../../runtime/block/parameter.js";
import { param } from "../toolkit.js";

export const propagationParameters = {
  algorithm: param.choice("The check update.", ["sum-product", "min-sum"]).default("sum-product"),
  schedule: param
    .choice("Whether all checks work at once, or each in turn, which takes about half the rounds.", [
      "flooding",
      "layered",
    ])
    .default("flooding"),
  iterations: param.integer("The most rounds.", { minimum: 0, maximum: 10_000 }).default(50),
  scale: param
    .number("Min-sum's normalising factor.", { minimum: 0.01, maximum: 1 })
    .default(0.75)
    .usedOnly("by min-sum", ({ algorithm }) => algorithm === "min-sum"),
};

export function propagationOf({
  algorithm,
  schedule,
  iterations,
  scale,
}: Settings<typeof propagationParameters>): BeliefPropagation {
  return { iterations, schedule, minSumScale: algorithm === "min-sum" ? scale : undefined };
}
