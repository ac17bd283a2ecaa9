import { join } from "node:path";
import { map, zip } from "rxjs";
import { describe, expect, test } from "vitest";
import * as lf from "../../index.js";
import { readAlist } from "../../runtime/files/alist.js";
import { decodings, passes, someBits } from "../support/decodings.js";
import { collect, dataOf, folderWith } from "../support/running.js";
import { expectMean } from "../support/statistics.js";
import { allWords } from "../support/textbook.js";

describe("polar codes", () => {
  const polar = (n, k, list, crcBits = 0) =>
    new lf.Polar(n, k, lf.gaussianReliabilityOrder(n, 0), list, new lf.Crc(crcBits));

  test("the Gaussian approximation gives the textbook (8,4) and (16,8) codes", () => {
    expect(polar(8, 4, 1).freePositions).toEqual([3, 5, 6, 7]);
    expect(polar(16, 8, 1).freePositions).toEqual([7, 9, 10, 11, 12, 13, 14, 15]);
    expect(polar(8, 4, 1).encode([1, 0, 0, 0]).join("")).toBe("11110000");
  });

  test.each([
    [2, 1, 0],
    [8, 4, 0],
    [32, 7, 0],
    [16, 5, 4],
  ])("a full list decodes (%i,%i) with %i CRC bits as brute-force ML does", async (n, k, crcBits) => {
    const code = polar(n, k, 2 ** (k + crcBits), crcBits);
    const codebook = [...allWords(2, k)].map((message) => ({ message, word: code.encode(message) }));
    for (const [llrs, { out }] of await decodings(code, -6, 150)) {
      const cost = ({ word }) => llrs.reduce((total, llr, j) => total + word[j] * llr, 0);
      expect([...out.data]).toEqual(
        codebook.reduce((best, entry) => (cost(entry) < cost(best) ? entry : best)).message,
      );
    }
  });

  test("a list of one is successive cancellation", async () => {
    const code = polar(64, 30, 1);
    const cancel = (llrs, first, message) => {
      if (llrs.length === 1)
        return [code.freePositions.includes(first) ? message[message.push(Number(llrs[0] < 0)) - 1] : 0];
      const [a, b] = [llrs.slice(0, llrs.length / 2), llrs.slice(llrs.length / 2)];
      const left = cancel(
        a.map((x, i) => Math.sign(x * b[i]) * Math.min(Math.abs(x), Math.abs(b[i]))),
        first,
        message,
      );
      const right = cancel(
        a.map((x, i) => Math.fround(b[i] + (left[i] ? -x : x))),
        first + a.length,
        message,
      );
      return [...left.map((bit, i) => bit ^ right[i]), ...right];
    };
    for (const [llrs, { out }] of await decodings(code, -2, 100)) {
      const message = [];
      cancel(llrs, 0, message);
      expect([...out.data]).toEqual(message);
    }
  });

  test.each([2, 4, 8])("a list of %i keeps the paths that bit-by-bit list decoding does", async (list) => {
    const code = polar(64, 36, list);
    const encode = (u) =>
      u.length < 2
        ? u
        : ((a, b) => [...a.map((bit, i) => bit ^ b[i]), ...b])(
            encode(u.slice(0, u.length / 2)),
            encode(u.slice(u.length / 2)),
          );
    const nextLlr = (llrs, u) => {
      if (llrs.length === 1) return llrs[0];
      const half = llrs.length / 2;
      const [a, b] = [llrs.slice(0, half), llrs.slice(half)];
      if (u.length < half)
        return nextLlr(
          a.map((x, i) => Math.sign(x * b[i]) * Math.min(Math.abs(x), Math.abs(b[i]))),
          u,
        );
      const left = encode(u.slice(0, half));
      return nextLlr(
        a.map((x, i) => b[i] + (left[i] ? -x : x)),
        u.slice(half),
      );
    };
    for (const [llrs, { out }] of await decodings(code, -3, 40)) {
      let paths = [{ u: [], metric: 0 }];
      for (let i = 0; i < 64; i++) {
        const forks = paths.flatMap(({ u, metric }) => {
          const llr = nextLlr(llrs, u);
          return (code.freePositions.includes(i) ? [0, 1] : [0]).map((bit) => ({
            u: [...u, bit],
            metric: metric + Math.max(0, bit ? llr : -llr),
          }));
        });
        paths = forks.sort((a, b) => a.metric - b.metric).slice(0, list);
      }
      expect([...out.data]).toEqual(code.freePositions.map((i) => paths[0].u[i]));
    }
  });

  test("a list that grows when the CRC fails loses no frame that the full list finds", async () => {
    const [adaptive, full] = await Promise.all(
      [true, false].map((adaptive) =>
        decodings(
          new lf.Polar(256, 112, lf.gaussianReliabilityOrder(256, 0), 8, new lf.Crc(24), { adaptive }),
          -2.5,
          600,
        ),
      ),
    );
    const found = [...full.keys()].filter((i) => !full[i][1].failed.data[0]);
    expect(found.length).toSatisfy((count) => count > 100 && count < 590);
    for (const i of found) expect(adaptive[i][1].out.data).toEqual(full[i][1].out.data);
  });

  test.each([
    ["the usual order", lf.gaussianReliabilityOrder(64, 0)],
    ["a scrambled order", Array.from({ length: 64 }, (_, i) => (i * 37 + 11) % 64)],
  ])("a systematic code in %s holds its message and CRC, in a word of the plain code", (_, order) => {
    const [crc, message] = [new lf.Crc(5, 0x9), someBits(30)];
    const code = new lf.Polar(64, 30, order, 2, crc, { systematic: true });
    const [word, plain] = [code.encode(message), new lf.Polar(64, 35, order)];
    expect(code.freePositions.map((j) => word[j]).join("")).toBe(
      message.join("") + crc.of(message).toString(2).padStart(5, "0"),
    );
    expect(plain.encode(plain.decode(word).message)).toEqual(word);
    expect(code.decode(word)).toEqual({ message: Uint16Array.from(message), failed: false });
  });

  test("a code of 32,768 bits corrects 3% errors", () => {
    const [code, message] = [polar(32_768, 12_000, 4, 32), someBits(12_000)];
    const received = code.encode(message).map((bit, j) => bit ^ Number((j * 613) % 1009 < 30));
    expect(code.decode(received)).toEqual({ message: Uint16Array.from(message), failed: false });
  });

  test("a given order is followed, and a bad one refused", () => {
    expect(new lf.Polar(4, 2, [0, 9, 2, 1, 3]).freePositions).toEqual([1, 3]);
    expect(() => new lf.Polar(4, 2, [0, 1, 1, 3])).toThrow("no order of the 4 positions");
  });
});

describe("LDPC codes", () => {
  const HAMMING = {
    n: 7,
    checks: [
      [0, 1, 2, 4],
      [0, 1, 3, 5],
      [0, 2, 3, 6],
      [2, 3, 4, 5],
    ],
  };

  test.each([
    [new lf.Ldpc(HAMMING), 4],
    [lf.growLdpc(120, 20, [2, 3, 6], 1), 20],
    [lf.growLdpc(601, 333, [3], 2), 333],
  ])("%s has its dimension, and its words pass every check", (code, k) => {
    expect(code.k).toBe(k);
    for (let i = 0; i < k; i++) {
      const word = code.generator().row(i);
      expect(
        code.matrix.checks.filter((check) => check.reduce((parity, bit) => parity ^ word[bit], 0)),
      ).toEqual([]);
      expect(code.decode(word).message.indexOf(1)).toBe(i);
    }
  });

  test("growth follows its seed and weights, and avoids cycles of four", () => {
    const { checks } = lf.growLdpc(200, 100, [3], 1).matrix;
    const pairs = checks.flatMap((check) =>
      check.flatMap((a) => check.filter((b) => a < b).map((b) => `${a},${b}`)),
    );
    expect([checks.flat().length, new Set(pairs).size]).toEqual([600, pairs.length]);
    expect(lf.growLdpc(200, 100, [3], 1).matrix.checks).toEqual(checks);
    expect(lf.growLdpc(200, 100, [3], 2).matrix.checks).not.toEqual(checks);
  });

  const RULES = [
    [
      "sum-product",
      undefined,
      (others) => 2 * Math.atanh(others.reduce((product, llr) => product * Math.tanh(llr / 2), 1)),
    ],
    [
      "min-sum",
      0.75,
      (others) => others.reduce((sign, llr) => sign * Math.sign(llr), 0.75) * Math.min(...others.map(Math.abs)),
    ],
  ];

  test.each(["flooding", "layered"].flatMap((schedule) => RULES.map((rule) => [schedule, ...rule])))(
    "%s %s decides as its textbook form does",
    async (schedule, _, minSumScale, update) => {
      const code = lf.growLdpc(90, 41, [2, 3, 5], 3, { iterations: 4, minSumScale, schedule });
      const { checks } = code.matrix;
      let failures = 0;
      for (const [llrs, { out, failed }] of await decodings(code, -1, 100)) {
        const messages = checks.map((check) => check.map(() => 0));
        let beliefs = llrs;
        const isCodeword = () =>
          checks.every((check) => check.filter((bit) => beliefs[bit] < 0).length % 2 === 0);
        for (let round = 0; round < 4 && !isCodeword(); round++) {
          const next = [...beliefs];
          for (const [c, check] of checks.entries()) {
            const incoming = check.map(
              (bit, i) => (schedule === "layered" ? next : beliefs)[bit] - messages[c][i],
            );
            const outgoing = check.map((_, e) => update(incoming.toSpliced(e, 1)));
            for (const [e, bit] of check.entries()) next[bit] += outgoing[e] - messages[c][e];
            messages[c] = outgoing;
          }
          beliefs = next;
        }
        expect([[...out.data], failed.data[0]]).toEqual([
          code.systematicForm().messagePositions.map((bit) => Number(beliefs[bit] < 0)),
          Number(!isCodeword()),
        ]);
        failures += failed.data[0];
      }
      expect(failures).toSatisfy((count) => count > 10 && count < 90);
    },
  );

  test("a dealt code of 64,800 bits encodes and decodes", () => {
    const [code, message] = [lf.growLdpc(64_800, 32_400, [3], 1), someBits(32_400)];
    const word = code.encode(message);
    expect(passes(code.matrix.checks, word)).toBe(true);
    expect(code.decode(word.map((bit, j) => bit ^ Number(j % 23 === 0))).message).toEqual(
      Uint16Array.from(message),
    );
  });

  const PADDED =
    "7 4\n3 4\n3 2 3 3 2 2 1\n4 4 4 4\n1 2 3\n1 2 0\n1 3 4\n2 3 4\n1 4 0\n2 4 0\n3 0 0\n1 2 3 5\n1 2 4 6\n1 3 4 7\n3 4 5 6\n";
  const alist = (text) => join(folderWith({ "h.alist": text }), "h.alist");

  test("padded and unpadded .alist files load, also in a graph", async () => {
    for (const text of [PADDED, PADDED.replaceAll(" 0", "").replaceAll("\n", " \r\n")])
      expect(readAlist(alist(text))).toEqual(HAMMING);
    const graph = await lf.loadGraph("binary-link", {
      set: { code: { alist: alist(PADDED), n: null, k: null } },
    });
    expect(`${graph.value("code")}`).toBe("LDPC(7,4)");
  });

  test.each([
    ["3 2 3 3 2 2 1", "3 2 3 3 2 2", ":3 this line has 6 numbers"],
    ["1 3 4\n", "1 x 4\n", ':7 "x" is not a whole number'],
    ["1 4 0", "1 5 0", ":9 column 5 lists 5; use distinct entries from 1 to 4"],
    ["1 4 0", "1 0 0", ":9 column 5 lists 1 entries"],
    ["1 2 3 5", "1 2 3 6", ":12 row 1 lists column 6, whose list on line 10 lacks it"],
    ["3 4 5 6\n", "", ":14 the file ends before the list of row 4"],
  ])("%j changed to %j is refused at its line", (before, after, message) => {
    expect(() => readAlist(alist(PADDED.replace(before, after)))).toThrow(`h.alist${message}`);
  });
});

test.each([
  ["inf", 1],
  [1, 2 / Math.PI],
  [2, Math.sin(Math.PI / 4) / (Math.PI / 4)],
])(
  "a surface with %s phase bits has the mean gain and power of the closed form",
  async (phaseBits, coherent) => {
    const graph = await lf.loadGraph("uncoded-link", {
      set: { bits: 8, channel: { type: "surface-channel", elements: 10, phaseBits } },
    });
    const gains = (await dataOf(graph, "channel", 8000)).map(({ h }) => [h[0][0].re[1], h[0][0].im[1]]);
    const mean = (coherent * Math.PI) / 4;
    expectMean(
      gains.map(([re]) => re),
      10 * mean,
    );
    expectMean(
      gains.map(([re, im]) => re * re + im * im),
      10 + 90 * mean ** 2,
    );
  },
);

test.each([
  ["gcc", "long", 756, 300],
  ["gcc", "short", 120, 20],
])("%s %s has the joint size (%i,%i)", async (name, variant, n, k) => {
  const { source, relay } = (await lf.loadGraph(name, { variants: [variant] })).value("pattern");
  expect([source.n + relay.n, source.k]).toEqual([n, k]);
});

test("LLRs are interleaved, joined and depunctured as their symbols are", async () => {
  const [modem, interleaver] = [lf.qam(4), new lf.Interleaver({ seed: 1 })];
  const detected = lf
    .ticks({ count: 3 })
    .pipe(
      lf.bitSource({ bits: 21 }, "source"),
      lf.bitsToSymbols({ m: 3 }),
      lf.mapper({ modem }),
      lf.fadingChannel({ fading: "awgn", snr: 0 }, "channel"),
      lf.mlDetector.allOutputs({ modem }),
    );
  const moved = (port) =>
    detected.pipe(
      map((outputs) => [outputs[port], outputs[port]]),
      lf.concatenate(),
      lf.interleave({ interleaver }),
      lf.depuncture({ positions: [2, 9] }),
      lf.deinterleave({ interleaver }),
    );
  for (const [word, llrs] of await collect(zip(moved("out").pipe(lf.symbolsToBits()), moved("llrs")))) {
    expect([...llrs.data].map((llr) => Number(llr < 0))).toEqual([...word.data]);
    expect(llrs.data.filter((llr) => llr === 0).length).toBe(6);
  }
});
