import { gaussianSource, inOrder } from "../../math/random/sources.js";
import { sigmaOfInformation } from "../../math/theory/mutual-information.js";
import { defineBlock, LlrsShape, param, port } from "../toolkit.js";

export const gaussianLlrs = defineBlock({
  type: "gaussian-llrs",
  since: "0.3.0",
  summary:
    "LLRs of a word that are N(±σ²/2, σ²), with σ chosen for a given information: the priors of an EXIT chart.",
  params: {
    information: param.number("The mutual information between a bit and its LLR.", { minimum: 0, maximum: 1 }),
  },
  idealSettings: { information: 1 },
  inputs: { in: port.word() },
  outputs: { out: port.llrs() },
  shapes: (_, { in: word }) => ({ out: new LlrsShape(word) }),
  create: ({ information }, { random, ideal, shapes }) => {
    const [sigma, { m }] = [sigmaOfInformation(ideal ? 1 : information), shapes.in];
    random.declare(() => inOrder([{ ...gaussianSource(shapes.in.bits, 1), isNoise: true }]));
    return ({ in: word, out }) => {
      for (let i = 0; i < out.length; i++) {
        const sign = (word[Math.floor(i / m)] >> (i % m)) & 1 ? -1 : 1;
        out[i] = sigma * ((sign * sigma) / 2 + random.gaussian());
      }
    };
  },
});
