import { defineBlock, port, shape } from "../toolkit.js";
import { codeParameter } from "./parameters.js";

export const decoder = defineBlock({
  type: "decoder",
  summary: "Finds the one codeword with 2·errors + erasures < d, or raises its flag.",
  params: { code: codeParameter },
  inputs: {
    in: port.symbols("The received word."),
    erasures: port.word("As long as the word; not zero where a symbol is erased.").optional(),
  },
  outputs: {
    out: port.symbols("The message; after a failure, the one read from the word as received."),
    failed: port.flag("Raised when no codeword is near enough."),
  },
  shapes: ({ code }, { in: word, erasures }) => ({
    in: shape.symbols(code.m, code.n),
    erasures: erasures?.withLength(code.n),
    out: word.withLength(code.k),
    failed: shape.flag(),
  }),
  kernel: ({ code }, { buffers: { in: received, erasures, out: messages, failed } }) =>
    code.decoder({ received, erasures, messages, failed }),
});
