import { Interleaver } from "../../math/codes/interleaver.js";
import { gather } from "../../math/memory/word-moves.js";
import { range } from "../../math/sequences.js";
import {
  defineBlock,
  defineResource,
  type LlrsShape,
  param,
  SettingError,
  type WordShape,
} from "../toolkit.js";
import { elementsOf, wordOf, wordOrLlrs } from "./words-or-llrs.js";

export const interleaverResource = defineResource({
  type: "interleaver",
  summary: "A permutation for words of any length, the same in every frame.",
  params: {
    columns: param
      .integer("Writes rows of this length, and reads column by column.", { minimum: 1 })
      .optional(),
    seed: param.integer("In place of `columns`: shuffles at random.", { minimum: 0 }).optional(),
  },
  properties: {},
  create: ({ columns, seed }) => {
    if (columns !== undefined && seed === undefined) return new Interleaver({ columns });
    if (columns === undefined && seed !== undefined) return new Interleaver({ seed });
    throw new SettingError("seed", 'an interleaver has "columns" or a "seed"; give exactly one');
  },
});

const orderOf = (interleaver: Interleaver, shape: WordShape | LlrsShape): readonly number[] =>
  elementsOf(shape, interleaver.order(wordOf(shape).length));

const common = {
  params: { interleaver: param.resource("The permutation.", Interleaver, "interleaver") },
  inputs: { in: wordOrLlrs() },
  outputs: { out: wordOrLlrs() },
};

export const interleave = defineBlock({
  type: "interleave",
  summary: "Reorders a word's symbols, or their LLRs.",
  ...common,
  kernel: ({ interleaver }, { buffers, shapes }) =>
    gather(buffers.in, orderOf(interleaver, shapes.in), buffers.out),
});

export const deinterleave = defineBlock({
  type: "deinterleave",
  summary: "Undoes interleave.",
  ...common,
  kernel: ({ interleaver }, { buffers, shapes }) =>
    gather(buffers.in, range(0, shapes.in.layout.length), buffers.out, orderOf(interleaver, shapes.in)),
});
