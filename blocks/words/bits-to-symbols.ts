import { regroup } from "../../math/memory/word-moves.js";
import { defineBlock, param, port, SettingError, WordShape } from "../toolkit.js";

export const bitsToSymbols = defineBlock({
  type: "bits-to-symbols",
  summary: "Packs every m bits into a symbol of GF(2^m); the first is the symbol's bit 0.",
  params: { m: param.integer("Bits in a symbol.", { minimum: 1, maximum: 16 }) },
  inputs: { in: port.bits() },
  outputs: { out: port.symbols() },
  shapes: ({ m }, { in: bits }) => {
    if (bits.length % m !== 0) {
      throw new SettingError("m", `${bits} do not make whole symbols of ${m} bits; feed it a multiple of ${m}`);
    }
    return { out: new WordShape(m, bits.length / m, bits.informationBits) };
  },
  kernel: (_, { buffers }) => regroup(buffers.in, buffers.out),
});
