import { NetworkCode } from "../../math/codes/network-code.js";
import { GaloisField } from "../../math/field/galois-field.js";
import { defineBlock, port } from "../toolkit.js";

export const xor = defineBlock({
  type: "xor",
  summary: "Adds words symbol by symbol, which in GF(2^m) also subtracts them.",
  inputs: { in: port.word("Words of one shape.").numbered() },
  outputs: { out: port.word() },
  shapes: (_, { in: words }) => ({ in: words.map(() => words[0]), out: words[0].withLength(words[0].length) }),
  kernel: (_, { buffers, shapes }) =>
    new NetworkCode(
      new GaloisField(shapes.out.m),
      buffers.in.map(() => 1),
    ).combiner(buffers.in, buffers.out),
});
