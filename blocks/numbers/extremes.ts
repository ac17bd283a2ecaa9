import { type Block, defineBlock } from "../../runtime/define-block.js";
import { param, port, SettingError, shape } from "../toolkit.js";
import { numberOrFlag, readColumn, writeColumn } from "./values.js";

const params = { rank: param.integer("With 2 it finds the runner-up, and so on.", { minimum: 1 }).default(1) };
const inputs = { in: numberOrFlag().numbered() };
const outputs = {
  out: port.number("The value."),
  which: port.number("Its input's number; of equal values, the first."),
};

function extreme(type: string, sign: 1 | -1): Block<typeof params, typeof inputs, typeof outputs> {
  return defineBlock({
    type,
    since: "0.3.0",
    summary: `The ${type} of its inputs, and which one that is.`,
    params,
    inputs,
    outputs,
    shapes: ({ rank }, { in: { length } }) => {
      if (rank > length)
        throw new SettingError("rank", `there is no rank ${rank} among ${length} inputs; lower it`);
      return { out: shape.number(), which: shape.number() };
    },
    kernel: ({ rank }, { workspace: { capacity }, buffers }) => {
      const columns = buffers.in.map(() => new Float64Array(capacity));
      const [values, numbers, isTaken] = [
        new Float64Array(capacity),
        new Float64Array(capacity),
        new Uint8Array(columns.length),
      ];
      return ({ count }) => {
        for (const [i, buffer] of buffers.in.entries()) readColumn(buffer, columns[i], count);
        for (let slot = 0; slot < count; slot++) {
          let best = -1;
          if (rank > 1) isTaken.fill(0);
          for (let place = 0; place < rank; place++) {
            if (best >= 0) isTaken[best] = 1;
            best = -1;
            for (let i = 0; i < columns.length; i++)
              if (!isTaken[i] && (best < 0 || sign * columns[i][slot] > sign * columns[best][slot])) best = i;
          }
          values[slot] = columns[best][slot];
          numbers[slot] = best + 1;
        }
        writeColumn(values, buffers.out, count);
        writeColumn(numbers, buffers.which, count);
      };
    },
  });
}

export const largest = extreme("largest", 1);
export const least = extreme("least", -1);
