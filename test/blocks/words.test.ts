import { map, zip } from "rxjs";
import { expect, test } from "vitest";
import * as lf from "../../index.js";
import { collect, wordFrame } from "../support/running.js";
import { expectMean } from "../support/statistics.js";
import { bitsOf, hammingDistance, multiply } from "../support/textbook.js";

const random = (id, m, length, count = 5) =>
  lf.ticks({ count }).pipe(lf.bitSource({ bits: m * length }, id), lf.bitsToSymbols({ m }));

test.each(Array.from({ length: 16 }, (_, i) => i + 1))(
  "symbols of %i bits take the first bit as bit 0, and convert back",
  async (m) => {
    for (const length of [1, 7, 16, 33]) {
      const symbols = random("source", m, length);
      for (const [bits, word, back] of await collect(
        zip(random("source", 1, m * length), symbols, symbols.pipe(lf.symbolsToBits())),
      )) {
        expect(bitsOf(word.data, m)).toEqual([...bits.data]);
        expect(back.data).toEqual(bits.data);
      }
    }
  },
);

test("source bits are fair, at the start, across words and at the end of a frame", async () => {
  const frames = await collect(random("source", 1, 141, 3000));
  for (const at of [0, 31, 32, 128, 140])
    expectMean(
      frames.map(({ data }) => data[at]),
      0.5,
    );
  expectMean(
    frames.map(({ data }) => data[0] ^ data[128]),
    0.5,
  );
});

test("counters count wrong bits and symbols", async () => {
  const pairs = zip(random("a", 11, 21), random("b", 11, 21)).pipe(
    map(([sent, received]) => ({ sent, received })),
  );
  for (const [{ sent, received }, counts] of await collect(zip(pairs, pairs.pipe(lf.symbolErrorCounter())))) {
    expect([...counts.data]).toEqual([
      hammingDistance(bitsOf(sent.data, 11), bitsOf(received.data, 11)),
      hammingDistance(sent.data, received.data),
    ]);
  }
});

test("the network coder forms a1·u + a2·v, and the network decoder gives v back", async () => {
  const field = new lf.GaloisField(5);
  const code = new lf.NetworkCode(field, ["a^3", 7]);
  const [u, v] = [random("u", 5, 31), random("v", 5, 31)];
  const w = zip(u, v).pipe(lf.networkCoder({ code }));
  const solved = zip(w, u).pipe(
    map(([combination, known]) => ({ in: combination, known: [known] })),
    lf.networkDecoder({ code }),
  );
  for (const frames of await collect(zip(u, v, w, solved))) {
    const [first, second, combination, back] = frames.map(({ data }) => data);
    expect(combination).toEqual(
      first.map((symbol, i) => multiply(field, 8, symbol) ^ multiply(field, 7, second[i])),
    );
    expect(back).toEqual(second);
  }
});

test("the decoder block takes erasures", async () => {
  const code = new lf.ReedSolomon(new lf.GaloisField(3), 7, 3);
  const word = wordFrame(lf.shape.symbols(3, 7), code.encode([1, 2, 3]).fill(0, 3));
  const feed = zip(word, wordFrame(lf.shape.bits(7), [0, 0, 0, 1, 1, 1, 1])).pipe(
    map(([received, erasures]) => ({ in: received, erasures })),
  );
  const [{ out, failed }] = await collect(feed.pipe(lf.decoder.allOutputs({ code })));
  expect([[...out.data], failed.data[0]]).toEqual([[1, 2, 3], 0]);
});
