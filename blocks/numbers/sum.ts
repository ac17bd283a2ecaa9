import { firstRepeat } from "../../math/sequences.js";
import { ValueError } from "../../runtime/engine/block-error.js";
import { defineBlock, LlrsShape, param, port, SettingError, shape } from "../toolkit.js";
import { readColumn, writeColumn } from "./values.js";

const KINDS = ["number", "flag", "llrs"] as const;

export const weightedSum = defineBlock({
  type: "sum",
  since: "0.3.0",
  summary: "Adds numbers, counts flags, or adds the LLRs of one word. With one input and a weight it scales.",
  params: { weights: param.list(param.number("Each input's factor; by default 1.")).optional() },
  inputs: { in: port.oneOf(KINDS).numbered() },
  outputs: { out: port.oneOf(["number", "llrs"]) },
  shapes: ({ weights }, { in: terms }) => {
    if (weights && weights.length !== terms.length)
      throw new SettingError(
        "weights",
        `there are ${weights.length} weights for ${terms.length} inputs; give one each`,
      );
    const llrs = terms.find((term) => term instanceof LlrsShape);
    return llrs ? { in: terms.map(() => llrs), out: llrs } : { out: shape.number() };
  },
  warnings: ({ weights }, { in: terms }) => {
    const repeat = !weights && terms[0].shape.kind === "llrs" && firstRepeat(terms.map((term) => term.port));
    return repeat
      ? [
          `it adds ${repeat} twice, and so counts the same evidence as independent; wire other LLRs to one input`,
        ]
      : [];
  },
  kernel: ({ weights }, { workspace: { kernels, capacity }, buffers, shapes, ideal }) => {
    if (shapes.out instanceof LlrsShape)
      return ({ count }) => {
        for (const [i, term] of buffers.in.entries())
          kernels.addLlrs(term.pointer, weights?.[i] ?? 1, i > 0, buffers.out.pointer, count);
      };
    const [term, total] = [new Float64Array(capacity), new Float64Array(capacity)];
    return ({ first, count }) => {
      total.fill(0);
      for (const [i, buffer] of buffers.in.entries()) {
        const weight = weights?.[i] ?? 1;
        readColumn(buffer, term, count);
        for (let slot = 0; weight !== 0 && slot < count; slot++) total[slot] += weight * term[slot];
      }
      const undefinedAt = ideal ? -1 : total.findIndex(Number.isNaN);
      if (undefinedAt >= 0)
        throw new ValueError(
          `on frame ${first + undefinedAt} it takes infinity from infinity; keep its inputs finite`,
        );
      writeColumn(total, buffers.out, count);
    };
  },
});
