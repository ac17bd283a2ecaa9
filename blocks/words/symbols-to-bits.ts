import { regroup } from "../../math/memory/word-moves.js";
import { defineBlock, port, WordShape } from "../toolkit.js";

export const symbolsToBits = defineBlock({
  type: "symbols-to-bits",
  summary: "Unpacks each symbol into its bits, bit 0 first.",
  inputs: { in: port.symbols() },
  outputs: { out: port.bits() },
  shapes: (_, { in: symbols }) => ({ out: new WordShape(1, symbols.bits, symbols.informationBits) }),
  kernel: (_, { buffers }) => regroup(buffers.in, buffers.out),
});
