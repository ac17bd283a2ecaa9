import { gather } from "../../math/memory/word-moves.js";
import { defineBlock, port, shape } from "../toolkit.js";
import { patternParameter } from "./parameters.js";

export const select = defineBlock({
  type: "select",
  summary: "Keeps the message symbols at the pattern's positions.",
  params: { pattern: patternParameter },
  inputs: { in: port.symbols("The source's message.") },
  outputs: { out: port.symbols("The relay's message.") },
  shapes: ({ pattern: { source, length } }, { in: message }) => ({
    in: shape.symbols(source.m, source.k),
    out: message.withLength(length),
  }),
  kernel: ({ pattern }, { buffers }) => gather(buffers.in, pattern.indices, buffers.out),
});
