import { crossoverLlr } from "../../math/codes/soft-input-code.js";
import { defineBlock, LlrsShape, param, port, shape, WordShape } from "../toolkit.js";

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
  idealSettings: { probability: 0 },
  inputs: { in: port.word() },
  outputs: { out: port.word(), llrs: port.llrs("±ln((1 − p)/p) for every bit.") },
  shapes: ({ probability }, { in: word }) => ({
    out: new WordShape(word.m, word.length, word.informationBits, crossoverAfter(word, probability)),
    llrs: new LlrsShape(word.withLength(word.length)),
  }),
  create: ({ probability }, { id, random, impairments, shapes, isRead }) => {
    const { m, bits, crossoverProbability = 0 } = shapes.out;
    const [forEachFlip, isSoft] = [impairments.hits({ id, probability, length: bits, random }), isRead("llrs")];
    return (frame) => {
      frame.out.set(frame.in);
      forEachFlip(frame.index, (bit) => {
        frame.out[Math.floor(bit / m)] ^= 1 << (bit % m);
      });
      if (isSoft) writeLlrs(frame.out, m, crossoverLlr(crossoverProbability), frame.llrs);
    };
  },
});

export const erasureChannel = defineBlock({
  type: "erasure-channel",
  summary: "Erases each symbol of a word independently; on bits it is the binary erasure channel.",
  params: { probability: param.number("The chance that a symbol is erased.", { minimum: 0, maximum: 1 }) },
  idealSettings: { probability: 0 },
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
  create: ({ probability }, { id, random, impairments, shapes, isRead }) => {
    const { m, length, crossoverProbability = 0 } = shapes.in;
    const [forEachErasure, isSoft] = [impairments.hits({ id, probability, length, random }), isRead("llrs")];
    return (frame) => {
      frame.out.set(frame.in);
      if (isSoft) writeLlrs(frame.in, m, crossoverLlr(crossoverProbability), frame.llrs);
      forEachErasure(frame.index, (i) => {
        frame.out[i] = 0;
        frame.erasures[i] = 1;
        if (isSoft) frame.llrs.fill(0, i * m, (i + 1) * m);
      });
    };
  },
});
