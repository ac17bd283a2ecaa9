import { gather } from "../../math/memory/word-moves.js";
import { inSequence } from "../../math/memory/workspace.js";
import { range, sum } from "../../math/sequences.js";
import { defineBlock, param, port, WordShape } from "../toolkit.js";

export const split = defineBlock({
  type: "split",
  summary: "Cuts a word into consecutive pieces, which share its information bits in proportion.",
  params: {
    lengths: param.list(param.integer("The pieces' lengths, which add up to the word's.", { minimum: 1 })),
  },
  inputs: { in: port.word() },
  outputs: { out: port.word().numbered() },
  shapes: ({ lengths }, { in: word }) => ({
    in: word.withLength(sum(lengths)),
    out: lengths.map((length) => new WordShape(word.m, length, (word.informationBits * length) / word.length)),
  }),
  kernel: ({ lengths }, { buffers }) =>
    inSequence(
      ...buffers.out.map((piece, i) =>
        gather(buffers.in, range(sum(lengths.slice(0, i)), sum(lengths.slice(0, i + 1))), piece),
      ),
    ),
});
