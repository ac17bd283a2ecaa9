import { describe, expect, test } from "vitest";
import * as lf from "../../index.js";
import { LTE_SIZES } from "../../math/codes/standards/lte-interleavers.js";
import { range } from "../../math/sequences.js";
import { Pipeline } from "../../runtime/engine/pipeline.js";
import { decodings, someBits } from "../support/decodings.js";
import { framesOf, pointOf } from "../support/running.js";
import { expectAllClose, expectBer, expectCount } from "../support/statistics.js";
import { allWords, gaussianTail, hammingDistance } from "../support/textbook.js";

test("CCSDS's RS code gives the known parity", () => {
  const code = new lf.ReedSolomon(new lf.GaloisField(8, 0x187), 255, 223, 112, 11);
  const word = code.encode(range(0, 223).reverse()).reverse();
  expect([...word.slice(222, 227)]).toEqual([222, 47, 189, 79, 180]);
  expect(() => new lf.ReedSolomon(new lf.GaloisField(4), 15, 9, 1, 5)).toThrow("shares no factor with 15");
});

test.each([
  ["Ethernet", 32, 0x04c11db7, { initial: 0xffffffff, reflected: true, finalXor: 0xffffffff }, 0xcbf43926],
  ["MPEG-2", 32, 0x04c11db7, { initial: 0xffffffff }, 0x0376e6e7],
  ["CCSDS", 16, 0x1021, { initial: 0xffff }, 0x29b1],
  ["USB", 5, 0x05, { initial: 0x1f, reflected: true, finalXor: 0x1f }, 0x19],
])("the CRC of %s has its check value, also as a block", async (_, bits, generator, options, check) => {
  const bytes = Buffer.from("123456789");
  expect(new lf.Crc(bits, generator, options).ofBytes(bytes)).toBe(check);
  const graph = await lf.buildGraph({
    blocks: {
      source: { type: "bit-source", bits: 72 },
      append: { type: "crc-append", bits, generator: `0x${generator.toString(16)}`, ...options },
      test: { type: "crc-check", bits, generator, ...options },
    },
    wires: ["source -> append -> test"],
  });
  const [[data, word, failed]] = await framesOf(graph, ["source", "append", "test.failed"], 1);
  const sent = range(0, 9).map((i) => Number.parseInt(data.slice(8 * i, 8 * i + 8).join(""), 2));
  expect([Number.parseInt(word.slice(72).join(""), 2), failed[0]]).toEqual([
    new lf.Crc(bits, generator, options).ofBytes(sent),
    0,
  ]);
});

describe("BCH codes", () => {
  test.each([
    [4, 7, 2, "721"],
    [4, 5, 3, "2467"],
    [5, 11, 5, "5423325"],
    [6, 45, 3, "1701317"],
    [8, 223, 4, "75626641375"],
  ])("over GF(2^%i), k = %i has t = %i and Lin and Costello's generator", (m, k, t, octal) => {
    const code = new lf.Bch(new lf.GaloisField(m), 2 ** m - 1, { k });
    expect([code.t, BigInt(`0b${code.generatorPolynomial.toReversed().join("")}`).toString(8)]).toEqual([
      t,
      octal,
    ]);
  });

  test("a size that does not exist gets its neighbours", () => {
    expect(() => new lf.Bch(new lf.GaloisField(6), 63, { k: 48 })).toThrow(
      "use k = 51 (t = 2) or k = 45 (t = 3)",
    );
  });

  test("Hamming(15,11) loses the words with two errors or more", async () => {
    const set = { n: 15, k: 11, snr: 3, "code.type": "hamming" };
    const { frames, counters } = await pointOf("binary-link", { variants: ["bch"], set }, { errors: 2000 });
    const p = gaussianTail(Math.sqrt((2 * 10 ** 0.3 * 11) / 15));
    // A word that is corrected wrongly is another codeword, so its message is wrong too.
    expectCount(counters.total.frameErrors, frames, 1 - (1 - p) ** 15 - 15 * p * (1 - p) ** 14);
  });
});

describe("codes from a generator matrix", () => {
  const shifts = (polynomial, n) =>
    range(0, n - polynomial.length + 1).map((i) => range(0, n).map((j) => Number(polynomial[j - i] ?? 0)));
  const golay = new lf.LinearCode(shifts("101011100011", 23));

  test("the distance is the true one, found from the code or from its dual", () => {
    expect(
      [golay, new lf.LinearCode(shifts("11101100101", 15)), new lf.LinearCode(shifts("1100001", 63))].map(
        ({ distance }) => distance,
      ),
    ).toEqual([7, 7, 3]);
  });

  test("LLRs are decoded to the likeliest word, and bits to a nearest", async () => {
    const code = new lf.LinearCode(shifts("1101011", 14));
    const codebook = [...allWords(2, code.k)].map((message) => [...code.encode(message)]);
    for (const [llrs, { out }] of await decodings(code, -4, 100)) {
      const cost = (word) => llrs.reduce((total, llr, j) => total + word[j] * llr, 0);
      expect(cost(code.encode(out.data))).toBe(Math.min(...codebook.map(cost)));
      const hard = llrs.map((llr) => Number(llr < 0));
      expect(hammingDistance(code.encode(code.decode(hard).message), hard)).toBe(
        Math.min(...codebook.map((word) => hammingDistance(word, hard))),
      );
    }
  });

  test("a long code corrects all that its distance allows", () => {
    const bch = new lf.Bch(new lf.GaloisField(7), 127, { t: 2 });
    const [code, message] = [new lf.LinearCode(shifts(bch.generatorPolynomial, 127)), someBits(113)];
    for (let j = 0; j < 126; j += 5)
      expect([
        ...code.decode(code.encode(message).map((bit, i) => bit ^ Number(i === j || i === 126))).message,
      ]).toEqual(message);
  });

  test("repetition with LLRs is as good as no code", async () => {
    const point = await pointOf(
      "binary-link",
      { set: { n: 5, k: 1, snr: 2, "code.type": "repetition" } },
      { errors: 2000 },
    );
    expectBer(point, gaussianTail(Math.sqrt(2 * 10 ** 0.2)));
  });

  test("dependent rows are refused", () => {
    expect(
      () =>
        new lf.LinearCode([
          [1, 1, 0],
          [0, 1, 1],
          [1, 0, 1],
        ]),
    ).toThrow("rank 2");
  });
});

describe("LTE's turbo code", () => {
  test.each([
    [
      40,
      "111011011011110011001100001000011111001000110011010010111011000101001000010110001000111010010010110010000101000000010110000000101011",
    ],
    [1024, "111010010011111010000101000000011111000001110010101100000000"],
  ])("with k = %i its word ends as that of IT++ does", (k, end) => {
    expect(new lf.Turbo(k).encode(someBits(k)).slice(-end.length).join("")).toBe(end);
  });

  test("each of the 188 sizes has a permutation", () => {
    expect(LTE_SIZES.filter((k) => new Set(new lf.Turbo(k).interleaver).size === k)).toHaveLength(188);
    expect(() => new lf.Turbo(1000)).toThrow("use 992 or 1008");
  });

  /** Max-log BCJR on (1 + D + D³)/(1 + D² + D³), straight from its definition. */
  function extrinsicOf(inputs, parities) {
    const branches = range(0, 16).map((i) => {
      const [from, u] = [i >> 1, i & 1];
      const fed = u ^ (from & 1) ^ ((from >> 1) & 1);
      return { from, u, to: (fed << 2) | (from >> 1), p: fed ^ (from >> 2) ^ (from & 1) };
    });
    const sweep = (steps, source, target) => {
      const all = [range(0, 8).map((state) => (state ? Infinity : 0))];
      for (const t of steps)
        all.push(
          range(0, 8).map((state) =>
            Math.min(
              ...branches
                .filter((b) => b[target] === state)
                .map((b) => all.at(-1)[b[source]] + b.u * inputs[t] + b.p * parities[t]),
            ),
          ),
        );
      return all;
    };
    const steps = range(0, inputs.length);
    const [alphas, betas] = [sweep(steps, "from", "to"), sweep(steps.toReversed(), "to", "from").reverse()];
    const best = (t, u) =>
      Math.min(
        ...branches
          .filter((b) => b.u === u)
          .map((b) => alphas[t][b.from] + b.p * parities[t] + betas[t + 1][b.to]),
      );
    return steps.slice(0, -3).map((t) => best(t, 1) - best(t, 0));
  }

  test("its LLRs are those of the textbook's scaled max-log decoder", async () => {
    const [k, code] = [48, new lf.Turbo(48, { iterations: 2, scale: 0.7, earlyExit: false })];
    for (const [llrs, { messageLlrs }] of await decodings(code, -6, 9)) {
      const stream = (offset) => range(0, k).map((i) => llrs[3 * i + offset]);
      const tail = (offset) => range(0, 3).map((i) => llrs[3 * k + offset + 2 * i]);
      const [systematic, passed, posterior] = [stream(0), new Array(k).fill(0), []];
      for (let round = 0; round < 2; round++) {
        const first = extrinsicOf(
          [...systematic.map((llr, i) => llr + passed[i]), ...tail(0)],
          [...stream(1), ...tail(1)],
        );
        const inputs = code.interleaver.map((i) => systematic[i] + 0.7 * first[i]);
        for (const [step, llr] of extrinsicOf([...inputs, ...tail(6)], [...stream(2), ...tail(7)]).entries()) {
          passed[code.interleaver[step]] = 0.7 * llr;
          posterior[code.interleaver[step]] = inputs[step] + llr;
        }
      }
      // The decoder rounds LLRs to 1/1024, and a path sums some tens of them.
      expectAllClose(
        [...messageLlrs.data].map((llr) => llr / 20),
        posterior.map((llr) => llr / 20),
      );
    }
  });
});

test.each([
  [["turbo"], { k: 104, snr: 1 }],
  [["wimax"], { snr: 1.5 }],
  [["nr-ldpc", "min-sum"], { n: 200, k: 90, snr: 1.5 }],
  [["nr-polar"], { n: 200, k: 90, snr: 1.5 }],
  [["bch"], { snr: 3 }],
])("%j counts the same in any batch, and a replay finds the same failures", async (variants, set) => {
  const run = (batchSize) =>
    pointOf("binary-link", { variants, set }, { maxFrames: 250, errors: Infinity, batchSize });
  const [usual, single, odd] = await Promise.all([undefined, 1, 19].map(run));
  expect([single.counters, odd.counters]).toEqual([usual.counters, usual.counters]);
  // Watching the channel makes it draw its quadrature noise too.
  const graph = await lf.loadGraph("binary-link", { variants, set });
  const watched = ["link.channel.out", graph.plan.counters[0].port];
  const errors = new Pipeline(graph.plan, { seed: 1, watched, batchSize: 250 })
    .batchAt(watched, 0, 250)
    .get(watched[1]).buffer;
  const wrong = range(0, 250).filter((slot) => errors.rows(slot)[0][0] > 0);
  expect(wrong.length).toBeGreaterThan(5);
  expect(usual.failingFrames).toEqual(wrong);
});
