import { gather } from "../../math/memory/word-moves.js";
import { inSequence } from "../../math/memory/workspace.js";
import { range, sum } from "../../math/sequences.js";
import { defineBlock, port, shape, WordShape } from "../toolkit.js";

export const concatenate = defineBlock({
  type: "concatenate",
  summary: "Joins words end to end.",
  inputs: { in: port.word("Words with symbols of one size.").numbered() },
  outputs: { out: port.word() },
  shapes: (_, { in: words }) => ({
    in: words.map(({ length }) => shape.symbols(words[0].m, length)),
    out: new WordShape(
      words[0].m,
      sum(words.map(({ length }) => length)),
      sum(words.map(({ informationBits }) => informationBits)),
    ),
  }),
  kernel: (_, { buffers, shapes }) => {
    const start = (i: number): number => sum(shapes.in.slice(0, i).map(({ length }) => length));
    return inSequence(
      ...buffers.in.map((word, i) =>
        gather(word, range(0, word.layout.length), buffers.out, range(start(i), start(i + 1))),
      ),
    );
  },
});
