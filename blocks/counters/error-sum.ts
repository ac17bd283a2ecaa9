import { firstRepeat, sum } from "../../math/sequences.js";
import { defineBlock, port, shape } from "../toolkit.js";

export const errorSum = defineBlock({
  type: "error-sum",
  summary: "Adds counters into one, whose frame is wrong when any of theirs is.",
  inputs: { in: port.errors().numbered() },
  outputs: { out: port.errors() },
  shapes: (_, { in: counters }) => {
    const symbols = counters.every((counter) => counter.symbols > 0)
      ? sum(counters.map((counter) => counter.symbols))
      : 0;
    return { out: shape.errors(sum(counters.map((counter) => counter.bits)), symbols) };
  },
  warnings: (_, { in: counters }) => {
    const repeat = firstRepeat(counters.map(({ block }) => block));
    return repeat ? [`it adds ${repeat} twice; wire another counter to one input`] : [];
  },
  kernel: (_, { buffers }) => {
    const [terms, total] = [buffers.in.map((buffer) => buffer.elements()), buffers.out.elements()];
    const { pitch } = buffers.out.layout;
    return ({ count }) => {
      for (let at = 0; at < count * pitch; at += pitch) {
        total[at] = total[at + 1] = 0;
        for (const term of terms) {
          total[at] += term[at];
          total[at + 1] += term[at + 1];
        }
      }
    };
  },
});
