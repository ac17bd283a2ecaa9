import { defineBlock, port, shape } from "../toolkit.js";
import { codeParameter } from "./parameters.js";

export const encoder = defineBlock({
  type: "encoder",
  summary: "Encodes a message with any code.",
  params: { code: codeParameter },
  inputs: { in: port.symbols("The message.") },
  outputs: { out: port.symbols("The codeword.") },
  shapes: ({ code }, { in: message }) => ({
    in: shape.symbols(code.m, code.k),
    out: message.withLength(code.n),
  }),
  framesAtOnce: ({ code }) => code.framesAtOnce,
  kernel: ({ code }, { buffers }) => code.encoder(buffers.in, buffers.out),
});
