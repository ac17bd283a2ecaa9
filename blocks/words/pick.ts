import { ValueError } from "../../runtime/engine/block-error.js";
import { defineBlock, port } from "../toolkit.js";
import { ANY_KIND, chooser, chosenShape } from "./choices.js";

export const pick = defineBlock({
  type: "pick",
  since: "0.3.0",
  summary: "Passes on one of its inputs, by its number.",
  inputs: {
    in: port.oneOf(ANY_KIND, "Of one shape.").numbered(),
    which: port.number("From 1, as largest and least give it."),
  },
  outputs: { out: port.oneOf(ANY_KIND) },
  shapes: (_, { in: choices }) => ({ in: choices.map(() => choices[0]), out: chosenShape(choices) }),
  warnings: (_, { in: { length }, which: { type, block, inputs } }) =>
    ["largest", "least"].includes(type) && inputs.size !== length
      ? [
          `it has ${length} inputs, but ${block} chooses among ${inputs.size}; wire the same things to both, in one order`,
        ]
      : [],
  kernel: (_, { buffers, shapes, ideal }) => {
    const [numbers, { pitch }] = [buffers.which.elements(), buffers.which.layout];
    return chooser(buffers.in, shapes.in, buffers.out, (slot, first) => {
      const number = numbers[slot * pitch];
      if (Number.isInteger(number) && number >= 1 && number <= shapes.in.length) return number - 1;
      if (ideal) return 0;
      throw new ValueError(
        `on frame ${first + slot} "which" is ${number}; wire a whole number from 1 to ${shapes.in.length}, such as the "which" of a largest`,
      );
    });
  },
});
