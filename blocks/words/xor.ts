import { NetworkCode } from "../../math/codes/network-code.js";
import { GaloisField } from "../../math/field/galois-field.js";
import { copy } from "../../math/memory/word-moves.js";
import { inSequence } from "../../math/memory/workspace.js";
import { defineBlock, WordShape } from "../toolkit.js";
import { like, wordOf, wordOrLlrs } from "./words-or-llrs.js";

export const xor = defineBlock({
  type: "xor",
  summary:
    "Adds words symbol by symbol, which in GF(2^m) also subtracts them. Given the LLRs of independent words, it gives those of their sum.",
  inputs: { in: wordOrLlrs("Of one shape.").numbered() },
  outputs: { out: wordOrLlrs() },
  shapes: (_, { in: [first, ...others] }) => ({
    in: [first, ...others].map(() => first),
    out: like(first, wordOf(first).withLength(wordOf(first).length)),
  }),
  kernel: (
    _,
    {
      workspace: { kernels },
      buffers: {
        in: [first, ...others],
        out,
      },
      shapes,
    },
  ) => {
    if (shapes.out instanceof WordShape)
      return new NetworkCode(
        new GaloisField(shapes.out.m),
        [first, ...others].map(() => 1),
      ).combiner([first, ...others], out);
    return inSequence(copy(first, out), ({ count }) => {
      for (const other of others) kernels.xorLlrs(out.pointer, other.pointer, out.pointer, count);
    });
  },
});
