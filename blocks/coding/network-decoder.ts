import { defineBlock, port, SettingError, shape } from "../toolkit.js";
import { networkCodeParameter } from "./parameters.js";

export const networkDecoder = defineBlock({
  type: "network-decoder",
  summary: "Solves a combination for its last word: (in + a1·known1) / a2, when there are two.",
  params: { code: networkCodeParameter },
  inputs: {
    in: port.symbols("The combination."),
    known: port.symbols("Every word but the last.").numbered(),
  },
  outputs: { out: port.symbols("The last word.") },
  shapes: ({ code }, { in: combination, known }) => {
    const needed = code.coefficients.length - 1;
    if (known.length !== needed) {
      throw new SettingError(
        "code",
        `it needs all words but the last, which is ${needed}, not ${known.length}; wire that many`,
      );
    }
    const word = shape.symbols(code.m, combination.length);
    return { in: word, known: known.map(() => word), out: combination };
  },
  kernel: ({ code }, { buffers }) => code.solvedForLast().combiner([...buffers.known, buffers.in], buffers.out),
});
