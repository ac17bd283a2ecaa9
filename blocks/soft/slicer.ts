import { regroup } from "../../math/memory/word-moves.js";
import { inSequence } from "../../math/memory/workspace.js";
import { defineBlock, port } from "../toolkit.js";

export const slicer = defineBlock({
  type: "slicer",
  since: "0.3.0",
  summary: "Decides each bit by the sign of its LLR.",
  inputs: { in: port.llrs() },
  outputs: { out: port.word() },
  shapes: (_, { in: { payload } }) => ({ out: payload.withLength(payload.length) }),
  kernel: (_, { workspace, buffers, shapes }) => {
    const bits = workspace.words(1, shapes.out.bits);
    return inSequence(
      ({ count }) => workspace.kernels.sliceLlrs(buffers.in.pointer, bits.pointer, count),
      regroup(bits, buffers.out),
    );
  },
});
