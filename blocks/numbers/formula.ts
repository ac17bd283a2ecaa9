import type { FrameBuffer } from "../../math/memory/workspace.js";
import { ValueError } from "../../runtime/engine/block-error.js";
import { BatchFormula, type Term } from "../../runtime/graph/batch-formula.js";
import { ExpressionError } from "../../runtime/graph/syntax.js";
import { defineBlock, param, SettingError, shape } from "../toolkit.js";
import { numberOrFlag, readColumn, writeColumn } from "./values.js";

const TAKEN_NAMES = /^(out|index|true|false|null|this|__proto__|inf(inity)?)$/i;

export const formula = defineBlock({
  type: "formula",
  since: "0.3.0",
  summary:
    "Works out an expression of its inputs and the graph's variables in every frame. A comparison gives a flag.",
  params: {
    value: param.formula("The expression. A flag counts as 1 or 0 in arithmetic.", "inputs"),
    inputs: param.list(param.text("The inputs' names, which wires and the expression use."), 0).default(["in"]),
  },
  inputs: { in: numberOrFlag('Or those that "inputs" lists.').optional() },
  inputsFor: ({ inputs }) => {
    const odd = inputs.findIndex(
      (name, i) => !/^[\p{L}_][\p{L}\d_]*$/u.test(name) || TAKEN_NAMES.test(name) || inputs.indexOf(name) < i,
    );
    if (odd >= 0)
      throw new SettingError(
        `inputs/${odd}`,
        `an input cannot be named "${inputs[odd]}"; give each its own name of letters and digits`,
      );
    return Object.fromEntries(inputs.map((name) => [name, numberOrFlag().optional()]));
  },
  outputs: { out: numberOrFlag() },
  shapes: ({ value }, inputs) => {
    const terms = Object.entries(inputs).map(([name, own]): [string, Term] => [
      name,
      { values: new Float64Array(1), isFlag: own?.kind === "flag" },
    ]);
    try {
      return { out: new BatchFormula(value, new Map(terms), 1).result.isFlag ? shape.flag() : shape.number() };
    } catch (error) {
      throw error instanceof ExpressionError ? new SettingError("value", error.message) : error;
    }
  },
  kernel: ({ value }, { workspace: { capacity }, buffers: { out, ...wired }, ideal }) => {
    const inputs = Object.entries(wired as Record<string, FrameBuffer>).map(([name, buffer]) => ({
      name,
      buffer,
      values: new Float64Array(capacity),
      isFlag: buffer.layout.m === 1,
    }));
    const program = new BatchFormula(value, new Map(inputs.map((input) => [input.name, input])), capacity);
    const { values: results } = program.result;
    return ({ first, count }) => {
      for (const { buffer, values } of inputs) readColumn(buffer, values, count);
      program.evaluate(count);
      for (let slot = 0; slot < count; slot++) {
        if (!Number.isNaN(results[slot])) continue;
        const given = inputs
          .map(({ name, values }) => `${name} = ${Number(values[slot].toPrecision(4))}`)
          .join(", ");
        // Without noise SNRs are infinite, which is no fault of the formula's.
        if (!ideal)
          throw new ValueError(
            `on frame ${first + slot} its value is NaN, as that of 0/0 or log(-1) is, with ${given}; guard it, as in "x > 0 ? log(x) : 0"`,
          );
        results[slot] = 0;
      }
      writeColumn(results, out, count);
    };
  },
});
