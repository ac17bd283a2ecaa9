import { defineBlock, port, SettingError, shape, WordShape } from "../toolkit.js";
import { networkCodeParameter } from "./parameters.js";

export const networkCoder = defineBlock({
  type: "network-coder",
  summary: "Combines words symbol by symbol: a1·in1 + a2·in2 + ...",
  params: { code: networkCodeParameter },
  inputs: { in: port.symbols("One word for each coefficient.").numbered() },
  outputs: { out: port.symbols("The combination.") },
  shapes: ({ code }, { in: words }) => {
    const needed = code.coefficients.length;
    if (words.length !== needed) {
      throw new SettingError(
        "code",
        `it has ${needed} coefficients but ${words.length} wired; wire in1 to in${needed}`,
      );
    }
    const informationBits = Math.max(...words.map((word) => word.informationBits));
    const { length } = words[0];
    return {
      in: words.map(() => shape.symbols(code.m, length)),
      out: new WordShape(code.m, length, informationBits),
    };
  },
  kernel: ({ code }, { buffers }) => code.combiner(buffers.in, buffers.out),
});
