import { SoftInputCode } from "../../math/codes/soft-input-code.js";
import { defineBlock, LlrsShape, port, shape, WordShape } from "../toolkit.js";
import { like, wordOf } from "../words/words-or-llrs.js";
import { codeParameter } from "./parameters.js";

export const decoder = defineBlock({
  type: "decoder",
  summary:
    "Decodes any code. An algebraic one gives the one codeword with 2·errors + erasures < d, or raises the flag.",
  params: { code: codeParameter },
  inputs: {
    in: port.oneOf(["symbols", "llrs"], "The received word; for LDPC and polar codes, better its LLRs."),
    erasures: port.word("For a word: as long as it, and not zero where a symbol is erased.").optional(),
  },
  outputs: {
    out: port.symbols("The message; after a failure, the one read from the word as it stands."),
    failed: port.flag("Raised when no codeword was found."),
  },
  shapes: ({ code }, { in: received, erasures }) => {
    const word = shape.symbols(code.m, code.n);
    return {
      in: code instanceof SoftInputCode && !erasures ? like(received, word) : word,
      erasures: erasures?.withLength(code.n),
      out: wordOf(received).withLength(code.k),
      failed: shape.flag(),
    };
  },
  warnings: (_, { in: received, erasures }) =>
    !erasures &&
    received.shape instanceof WordShape &&
    ["erasure-channel", "depuncture", "erase"].includes(received.type)
      ? [
          `it takes the symbols that ${received.block} erases for zeros that were received; wire ${received.block}.erasures to its "erasures"`,
        ]
      : [],
  kernel: ({ code }, { shapes, buffers: { in: received, erasures, out: messages, failed } }) =>
    code instanceof SoftInputCode && shapes.in instanceof LlrsShape
      ? code.llrDecoder(received, messages, failed)
      : code.decoder({
          received,
          erasures,
          messages,
          failed,
          crossoverProbability: wordOf(shapes.in).crossoverProbability,
        }),
});
