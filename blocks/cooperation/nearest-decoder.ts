import { defineBlock, port, SettingError, shape } from "../toolkit.js";
import { patternParameter } from "./parameters.js";

const MOST_BITS = 16;

export const nearestDecoder = defineBlock({
  type: "nearest-decoder",
  since: "0.3.0",
  summary:
    "Decodes a word whose selected symbols have been subtracted, to the nearest of the codewords that are left.",
  params: { pattern: patternParameter },
  inputs: { in: port.symbols() },
  outputs: { out: port.symbols("The source's message, zero at the selected positions.") },
  shapes: ({ pattern: { source, unselected } }, { in: word }) => {
    if (source.m * unselected.length > MOST_BITS)
      throw new SettingError(
        "pattern",
        `2^${source.m * unselected.length} words are left, above the limit of 2^${MOST_BITS}; use subcode or joint-soft`,
      );
    return { in: shape.symbols(source.m, source.n), out: word.withLength(source.k) };
  },
  kernel: ({ pattern: { source, unselected } }, { workspace, buffers }) => {
    const listed = 2 ** (source.m * unselected.length);
    const [messages, words] = [buffers.out, buffers.in].map(({ layout }) => workspace.frames(layout, listed));
    const [symbols, codewords, generator] = [messages.elements(), words.elements(), source.generator()];
    for (let index = 0; index < listed; index++) {
      for (const [i, position] of unselected.entries()) {
        const symbol = (index >> (i * source.m)) % 2 ** source.m;
        symbols[index * messages.layout.pitch + position] = symbol;
        for (let j = 0; j < source.n; j++)
          codewords[index * words.layout.pitch + j] ^= generator.field.multiply(
            symbol,
            generator.at(position, j),
          );
      }
    }
    return ({ count }) =>
      workspace.kernels.nearestWords(
        buffers.in.pointer,
        words.pointer,
        messages.pointer,
        listed,
        buffers.out.pointer,
        count,
      );
  },
});
