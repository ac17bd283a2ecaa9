import { describe, expect, test } from "vitest";
import { buildGraph, Convolutional } from "../../index.js";
import { framesOf } from "../support/running.js";
import { expectAllClose } from "../support/statistics.js";
import { convolve, posteriorsOf } from "../support/textbook.js";

const CODES = [
  { generators: [5, 7] },
  { generators: [3, 1] },
  { generators: [133, 171] },
  {
    generators: [133, 171],
    puncturing: [
      [1, 1, 0],
      [1, 0, 1],
    ],
  },
  { generators: [15, 17, 13, 15], terminated: false },
  { generators: [13, 15], feedback: 13 },
  {
    generators: [23, 35],
    feedback: 23,
    terminated: false,
    puncturing: [
      [1, 1],
      [0, 1],
    ],
  },
  { generators: [557, 663, 711] },
];

const linkOn = (code, hasPrior) =>
  buildGraph({
    resources: { code: { type: "convolutional", k: 7, ...code } },
    blocks: {
      source: { type: "bit-source", bits: 7 },
      encode: { type: "encoder", code: "@code" },
      heard: { type: "gaussian-llrs", information: 0.12 },
      prior: { type: "gaussian-llrs", information: hasPrior ? 0.2 : 0 },
      decode: { type: "decoder", code: "@code" },
    },
    wires: [
      "source -> encode -> heard -> decode",
      "source -> prior",
      ...(hasPrior ? ["prior -> decode.prior"] : []),
    ],
  });

describe.each(CODES)("%j", (code) => {
  const encode = (message) => convolve([...message], code);

  test.each([false, true])("Viterbi is ML and BCJR exact; with priors: %s", async (hasPrior) => {
    const ports = ["source", "encode", "heard", "prior", "decode", "decode.messageLlrs", "decode.llrs"];
    const frames = await framesOf(
      await linkOn(code, hasPrior),
      [...ports, "decode.extrinsic", "decode.messageExtrinsic"],
      31,
    );
    const bitwise = await framesOf(await linkOn({ ...code, algorithm: "bcjr" }, hasPrior), ["decode"], 31);
    for (const [
      frame,
      [sent, word, llrs, prior, decoded, ofMessage, ofWord, ...extrinsic],
    ] of frames.entries()) {
      const exact = posteriorsOf(encode, llrs, prior);
      expect([[...word], [...decoded]]).toEqual([encode(sent), exact.likeliest]);
      expect([...bitwise[frame][0]]).toEqual(exact.message.map((llr) => Number(llr < 0)));
      expectAllClose(ofMessage, exact.message);
      expectAllClose(
        extrinsic[1],
        exact.message.map((llr, i) => llr - prior[i]),
      );
      // A bit that is 0 in every word has an infinite LLR.
      const varying = (values) => [...values].filter((_, i) => Number.isFinite(exact.word[i]));
      expectAllClose(varying(ofWord), varying(exact.word));
      expectAllClose(varying(extrinsic[0]), varying(exact.word.map((llr, i) => llr - llrs[i])));
    }
    expect(frames.some(([sent, , , , decoded]) => String(sent) !== String(decoded))).toBe(true);
  });
});

test.each([
  [[5, 7], undefined, 5],
  [[133, 171], undefined, 10],
  [
    [133, 171],
    [
      [1, 1, 0],
      [1, 0, 1],
    ],
    5,
  ],
  [[557, 663, 711], undefined, 18],
])("%j punctured by %j has the free distance %i", (generators, puncturing, distance) => {
  expect(new Convolutional(60, generators, { puncturing }).distance).toBe(distance);
});

test("a digit that is not octal is refused, and a catastrophic code is known", () => {
  expect(() => new Convolutional(8, [91, 121])).toThrow(/octal/);
  expect(
    [
      [6, 5],
      [7, 5],
    ].map((generators) => new Convolutional(8, generators).isCatastrophic),
  ).toEqual([true, false]);
});
