import { crossoverLlr } from "../../math/codes/soft-input-code.js";
import type { Random } from "../../math/random/random-stream.js";
import { defineBlock, LlrsShape, param, port, shape, WordShape } from "../toolkit.js";

/** The distance to the next of independent events of the given probability, which is geometric. */
function gap(random: Random, probability: number): number {
  return probability > 0 ? Math.floor(Math.log1p(-random.uniform()) / Math.log1p(-probability)) : Infinity;
}

/** +size for each 0 of a word, and −size for each 1. */
function writeLlrs(word: Uint16Array, m: number, size: number, llrs: Float32Array): void {
  for (let i = 0; i < word.length; i++) {
    for (let bit = 0; bit < m; bit++) llrs[i * m + bit] = (word[i] >> bit) & 1 ? -size : size;
  }
}

/** Of this channel after any other that the word has come through. */
function crossoverAfter({ crossoverProbability: earlier = 0 }: WordShape, probability: number): number {
  return earlier * (1 - probability) + probability * (1 - earlier);
}

export const binarySymmetricChannel = defineBlock({
  type: "binary-symmetric-channel",
  summary: "Flips each bit of a word independently.",
  params: { probability: param.number("The chance p that a bit is flipped.", { minimum: 0, maximum: 1 }) },
  inputs: { in: port.word() },
  outputs: { out: port.word(), llrs: port.llrs("±ln((1 − p)/p) for every bit.") },
  shapes: ({ probability }, { in: word }) => ({
    out: new WordShape(word.m, word.length, word.informationBits, crossoverAfter(word, probability)),
    llrs: new LlrsShape(word.withLength(word.length)),
  }),
  create: ({ probability }, { random, ideal, shapes, isRead }) => {
    const { m, bits } = shapes.in;
    const [chance, size] = ideal
      ? [0, crossoverLlr(0)]
      : [probability, crossoverLlr(crossoverAfter(shapes.in, probability))];
    const isSoft = isRead("llrs");
    return (frame) => {
      frame.out.set(frame.in);
      for (let bit = gap(random, chance); bit < bits; bit += 1 + gap(random, chance)) {
        frame.out[Math.floor(bit / m)] ^= 1 << (bit % m);
      }
      if (isSoft) writeLlrs(frame.out, m, size, frame.llrs);
    };
  },
});

export const erasureChannel = defineBlock({
  type: "erasure-channel",
  summary: "Erases each symbol of a word independently; on bits it is the binary erasure channel.",
  params: { probability: param.number("The chance that a symbol is erased.", { minimum: 0, maximum: 1 }) },
  inputs: { in: port.word() },
  outputs: {
    out: port.word("With zeros where erased."),
    erasures: port.bits("1 where erased."),
    llrs: port.llrs("0 where erased, and otherwise certain."),
  },
  shapes: (_, { in: word }) => ({
    out: word,
    erasures: shape.bits(word.length),
    llrs: new LlrsShape(word.withLength(word.length)),
  }),
  create: ({ probability }, { random, ideal, shapes, isRead }) => {
    const { m, crossoverProbability = 0 } = shapes.in;
    const [chance, isSoft] = [ideal ? 0 : probability, isRead("llrs")];
    return (frame) => {
      frame.out.set(frame.in);
      if (isSoft) writeLlrs(frame.in, m, crossoverLlr(crossoverProbability), frame.llrs);
      for (let i = gap(random, chance); i < frame.out.length; i += 1 + gap(random, chance)) {
        frame.out[i] = 0;
        frame.erasures[i] = 1;
        if (isSoft) frame.llrs.fill(0, i * m, (i + 1) * m);
      }
    };
  },
});
