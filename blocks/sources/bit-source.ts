import { defineBlock, param, port, shape } from "../toolkit.js";

export const bitSource = defineBlock({
  type: "bit-source",
  summary: "Draws uniform random bits.",
  params: { bits: param.integer("Bits in a frame.", { minimum: 1 }) },
  outputs: { out: port.bits() },
  shapes: ({ bits }) => ({ out: shape.bits(bits) }),
  kernel: ({ bits }, { workspace, buffers, stream }) => {
    const [random, packed] = [stream("bits"), workspace.packedBits(bits)];
    return ({ first, count }) => workspace.kernels.drawBits(random, buffers.out.pointer, packed, first, count);
  },
});
