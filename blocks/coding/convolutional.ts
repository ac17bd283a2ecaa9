import { Convolutional } from "../../math/codes/convolutional.js";
import { defineResource, param } from "../toolkit.js";
import { codeProperties } from "./parameters.js";

export const convolutionalResource = defineResource({
  type: "convolutional",
  since: "0.3.0",
  summary: "A convolutional code of rate 1/n, or a punctured one. A word holds each step's bits in turn.",
  params: {
    k: param.integer("Bits in a message.", { minimum: 1, maximum: 2 ** 22 }),
    generators: param.list(
      param.integer("In octal digits, as in [133, 171]; the leftmost bit taps the newest input.", {
        minimum: 1,
      }),
      1,
      8,
    ),
    feedback: param
      .integer("Makes the code recursive. A generator equal to it gives the message bits.", { minimum: 1 })
      .optional(),
    terminated: param.boolean("Whether a tail brings the encoder back to its zero state.").default(true),
    puncturing: param
      .list(
        param.list(
          param.integer("A row for each generator, repeated along the word and its tail: 1 keeps a bit.", {
            minimum: 0,
            maximum: 1,
          }),
        ),
      )
      .optional(),
    algorithm: param
      .choice(
        "Whether the message is the likeliest word's, or each bit the likeliest. Soft outputs are always BCJR's.",
        ["viterbi", "bcjr"],
      )
      .default("viterbi"),
  },
  properties: { ...codeProperties, constraintLength: "The encoder's delays, plus 1." },
  create: ({ k, generators, ...options }) => new Convolutional(k, generators, options),
  warnings: ({ generators, feedback }) =>
    generators.length > 1 && new Convolutional(1, generators, { feedback }).isCatastrophic
      ? [
          "its generators share a factor, so a few channel errors can cause any number; check their octal digits",
        ]
      : [],
});
