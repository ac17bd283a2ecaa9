import type { Random } from "../../math/random/random-stream.js";
import { defineBlock, param, port, shape } from "../toolkit.js";

/** The distance to the next of independent events of the given probability, which is geometric. */
function gap(random: Random, probability: number): number {
  return probability > 0 ? Math.floor(Math.log1p(-random.uniform()) / Math.log1p(-probability)) : Infinity;
}

export const binarySymmetricChannel = defineBlock({
  type: "binary-symmetric-channel",
  summary: "Flips each bit of a word independently.",
  params: { probability: param.number("The chance that a bit is flipped.", { minimum: 0, maximum: 1 }) },
  inputs: { in: port.word() },
  outputs: { out: port.word() },
  create:
    (
      { probability },
      {
        random,
        ideal,
        shapes: {
          in: { m, bits },
        },
      },
    ) =>
    (frame) => {
      frame.out.set(frame.in);
      if (ideal) return;
      for (let bit = gap(random, probability); bit < bits; bit += 1 + gap(random, probability)) {
        frame.out[Math.floor(bit / m)] ^= 1 << (bit % m);
      }
    },
});

export const erasureChannel = defineBlock({
  type: "erasure-channel",
  summary: "Erases each symbol of a word independently; on bits it is the binary erasure channel.",
  params: { probability: param.number("The chance that a symbol is erased.", { minimum: 0, maximum: 1 }) },
  inputs: { in: port.word() },
  outputs: { out: port.word("With zeros where erased."), erasures: port.bits("1 where erased.") },
  shapes: (_, { in: word }) => ({ out: word, erasures: shape.bits(word.length) }),
  create:
    ({ probability }, { random, ideal }) =>
    (frame) => {
      frame.out.set(frame.in);
      if (ideal) return;
      for (let i = gap(random, probability); i < frame.out.length; i += 1 + gap(random, probability)) {
        frame.out[i] = 0;
        frame.erasures[i] = 1;
      }
    },
});
