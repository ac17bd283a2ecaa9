import { defineBlock, param, port } from "linkflow";

export const burst = defineBlock({
  type: "burst",
  summary: "Now and then flips a run of bits.",
  params: {
    probability: param.number("The chance of a burst in a frame.", { minimum: 0, maximum: 1 }),
    length: param.integer("Bits in a burst.", { minimum: 1 }).default(4),
  },
  inputs: { in: port.bits() },
  outputs: { out: port.bits() },
  create:
    ({ probability, length }, { random, ideal }) =>
    (frame) => {
      frame.out.set(frame.in);
      if (ideal || random.uniform() >= probability) return;
      const start: number = random.integer(frame.in.length - length + 1);
      for (let i = start; i < start + length; i++) frame.out[i] ^= 1;
    },
});
