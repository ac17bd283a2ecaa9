import { gather } from "../../math/memory/word-moves.js";
import { inSequence } from "../../math/memory/workspace.js";
import { range, sum } from "../../math/sequences.js";
import { defineBlock, param, WordShape } from "../toolkit.js";
import { elementsOf, like, wordOf, wordOrLlrs } from "./words-or-llrs.js";

export const split = defineBlock({
  type: "split",
  summary: "Cuts a word, or its LLRs, into consecutive pieces, which share its information bits in proportion.",
  params: {
    lengths: param.list(param.integer("The pieces' lengths, which add up to the word's.", { minimum: 1 })),
  },
  inputs: { in: wordOrLlrs() },
  outputs: { out: wordOrLlrs().numbered() },
  shapes: ({ lengths }, { in: whole }) => {
    const word = wordOf(whole);
    return {
      in: like(whole, word.withLength(sum(lengths))),
      out: lengths.map((length) =>
        like(whole, new WordShape(word.m, length, (word.informationBits * length) / word.length)),
      ),
    };
  },
  kernel: ({ lengths }, { buffers, shapes }) =>
    inSequence(
      ...buffers.out.map((piece, i) =>
        gather(
          buffers.in,
          elementsOf(shapes.in, range(sum(lengths.slice(0, i)), sum(lengths.slice(0, i + 1)))),
          piece,
        ),
      ),
    ),
});
