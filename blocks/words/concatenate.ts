import { gather } from "../../math/memory/word-moves.js";
import { inSequence } from "../../math/memory/workspace.js";
import { range, sum } from "../../math/sequences.js";
import { defineBlock, shape, WordShape } from "../toolkit.js";
import { like, wordOf, wordOrLlrs } from "./words-or-llrs.js";

export const concatenate = defineBlock({
  type: "concatenate",
  summary: "Joins words, or their LLRs, end to end.",
  inputs: { in: wordOrLlrs("With symbols of one size.").numbered() },
  outputs: { out: wordOrLlrs() },
  shapes: (_, { in: pieces }) => {
    const words = pieces.map(wordOf);
    const [{ m }] = words;
    const whole = new WordShape(
      m,
      sum(words.map(({ length }) => length)),
      sum(words.map(({ informationBits }) => informationBits)),
    );
    return {
      in: words.map(({ length }) => like(pieces[0], shape.symbols(m, length))),
      out: like(pieces[0], whole),
    };
  },
  kernel: (_, { buffers }) => {
    const start = (i: number): number => sum(buffers.in.slice(0, i).map(({ layout }) => layout.length));
    return inSequence(
      ...buffers.in.map((piece, i) =>
        gather(piece, range(0, piece.layout.length), buffers.out, range(start(i), start(i + 1))),
      ),
    );
  },
});
