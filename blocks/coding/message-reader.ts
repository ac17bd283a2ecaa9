import { defineBlock, port, shape } from "../toolkit.js";
import { codeParameter } from "./parameters.js";

export const messageReader = defineBlock({
  type: "message-reader",
  summary: "Reads the message from a word without decoding it, as a decoder does after a failure.",
  params: { code: codeParameter },
  inputs: { in: port.symbols("The received word.") },
  outputs: { out: port.symbols() },
  shapes: ({ code }, { in: word }) => ({ in: shape.symbols(code.m, code.n), out: word.withLength(code.k) }),
  kernel: ({ code }, { buffers }) => code.messageReader(buffers.in, buffers.out),
});
