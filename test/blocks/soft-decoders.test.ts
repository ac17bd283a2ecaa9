import { map, zip } from "rxjs";
import { describe, expect, test } from "vitest";
import * as lf from "../../index.js";
import { collect, dataOf, pointOf, wordFrame } from "../support/running.js";
import { allWords, bitsOf, hammingDistance, multiply } from "../support/textbook.js";

const [GF4, GF8] = [2, 3].map((m) => new lf.GaloisField(m));
const totalOf = async (name, variants, set, maxFrames) =>
  (await pointOf(name, { variants, set }, { errors: Infinity, maxFrames })).counters.total;
const expectBetter = (a, b) => expect(a.berInterval[1]).toBeLessThan(b.berInterval[0]);

/** The summed metric of a word, from its bits. */
function metricOf(rows, word, m) {
  const [bits, size] = [bitsOf(word, m), Math.log2(rows[0].length)];
  return rows.reduce(
    (total, row, i) =>
      total +
      row[bits.slice(i * size, (i + 1) * size).reduce((label, bit, place) => label | (bit << place), 0)],
    0,
  );
}

describe("ml-decoder equals brute force", () => {
  const grs = new lf.GeneralizedReedSolomon(GF8, 7, 3);
  const [outer, inner] = [new lf.ReedSolomon(GF4, 3, 2), new lf.ReedSolomon(GF4, 3, 1)];
  const pattern = (...positions) =>
    new lf.Pattern(grs, new lf.ReedSolomon(GF8, 5, positions.length), positions);
  const relayWord = (chosen) => (message) => chosen.relay.encode(chosen.indices.map((i) => message[i]));
  const mixed = (message) =>
    outer
      .encode(message.slice(0, 2))
      .map((u, j) => multiply(GF4, 2, u) ^ multiply(GF4, 3, inner.encode(message.slice(2))[j]));

  test.each([
    ["one link", 3, [[grs, (message) => grs.encode(message), lf.qam(2)]]],
    [
      "three links with different modems",
      3,
      [
        [grs, (message) => grs.encode(message), lf.qam(16)],
        [pattern(1, 3), relayWord(pattern(1, 3)), new lf.SpatialModulation(5, 2, lf.qam(4))],
        [pattern(2), relayWord(pattern(2)), lf.qam(2)],
      ],
    ],
    [
      "a network code",
      2,
      [
        [outer, (message) => outer.encode(message.slice(0, 2)), lf.qam(4)],
        [new lf.NetworkWord(new lf.NetworkCode(GF4, [2, 3]), [outer, inner]), mixed, lf.psk(8)],
      ],
    ],
  ])("%s", async (_, m, links) => {
    const messages = [...allWords(2 ** m, 3)];
    const codebook = messages.map((message) => links.map(([, wordOf]) => wordOf(message)));
    const received = links.map(([, , modem], link) => {
      const words = lf.ticks({ count: 60 }).pipe(
        map((tick) => ({
          ...tick,
          shape: lf.shape.symbols(m, codebook[0][link].length),
          data: codebook[(37 * tick.index) % messages.length][link],
        })),
      );
      return words.pipe(
        lf.mapper({ modem }),
        lf.fadingChannel({ fading: "fast", snr: -4 }, `link${link}`),
        lf.mlDetector.allOutputs({ modem }),
        map(({ metrics }) => metrics),
      );
    });
    let wrong = 0;
    for (const [metrics, decoded] of await collect(
      zip(zip(received), zip(received).pipe(lf.mlDecoder({ links: links.map(([word]) => word) }))),
    )) {
      const costs = codebook.map((words) =>
        words.reduce((total, word, link) => total + metricOf(metrics[link].data, word, m), 0),
      );
      const chosen = messages.findIndex((message) => hammingDistance(message, decoded.data) === 0);
      expect(costs[chosen] - Math.min(...costs)).toBeLessThan(1e-4);
      wrong += chosen !== (37 * decoded.index) % messages.length;
    }
    expect(wrong).toBeGreaterThan(5);
  });

  test("joint-ml on dgc-gsm", async () => {
    const graph = await lf.loadGraph("dgc-gsm", { variants: ["joint-ml"], set: { snr: -6 } });
    const { source, relay, indices } = graph.value("pattern");
    const codebook = [...allWords(2, 8)].map((message) => [
      message,
      source.encode(message),
      relay.encode(indices.map((i) => message[i])),
    ]);
    const [direct, relayed, decoded] = await Promise.all(
      ["direct.metrics", "relayed.metrics", "joint"].map((port) => dataOf(graph, port, 100)),
    );
    for (const [frame, message] of decoded.entries()) {
      const cost = ([, first, second]) =>
        metricOf(direct[frame], first, 1) + metricOf(relayed[frame], second, 1);
      expect([...message]).toEqual(
        codebook.reduce((best, entry) => (cost(entry) < cost(best) ? entry : best))[0],
      );
    }
  });
});

test.each([
  ["nc-rscc-mimo", "m2", 9],
  ["nc-rscc-mimo", "m3", 13],
  ["dgrsc-gsm", "case2", 1],
  ["dgrsc-gsm", "case3", 3],
  ["drscc-ld", "qam16", 0],
  ["drscc-ld", "qam64", 2],
])("in %s %s joint-soft beats the published decoder", async (name, scenario, snr) => {
  expectBetter(
    await totalOf(name, [scenario, "joint-soft"], { snr }, 512),
    await totalOf(name, [scenario], { snr }, 512),
  );
});

test("a confident but wrong relay drags joint-soft below direct, unless its weight is bounded or a CRC silences it", async () => {
  const run = (variants, set) => totalOf("dgc-gsm", variants, { snr: 5, srSnr: -6, ...set }, 20_000);
  const direct = await run(["direct"]);
  expectBetter(direct, await run(["joint-soft"], { trust: "inf" }));
  expectBetter(await run(["joint-soft"]), direct);
  expectBetter(await run(["joint-soft", "crc-relay"]), direct);
});

test("a bounded relay that is right still carries the frame through a deep fade of the direct link", async () => {
  const run = (set) =>
    totalOf("relay", ["joint-soft"], { snr: 14, nr: 1, k2: 11, positions: "= range(1, 11)", ...set }, 4000);
  const [bounded, unbounded] = [await run({ trust: 2 }), await run({ trust: "inf" })];
  const alone = await run({ trust: 2, relayGain: -60 });
  expectBetter(bounded, alone);
  expect(Math.abs(bounded.frameErrors - unbounded.frameErrors)).toBeLessThan(
    4 * Math.sqrt(2 * unbounded.frameErrors),
  );
});

test("in nc-rscc-mimo a wrong helper costs joint-soft no more than the published decoder", async () => {
  const [soft, published, checked] = await Promise.all(
    [["joint-soft"], [], ["joint-soft", "crc-relay"]].map((variants) =>
      totalOf("nc-rscc-mimo", variants, { snr: 9, srSnr: 14 }, 2000),
    ),
  );
  expect(soft.berInterval[0]).toBeLessThan(published.berInterval[1]);
  expectBetter(checked, published);
});

test.each([
  ["case2", 11],
  ["case3", 21],
])("with the best pattern of %s, subcode corrects %i errors and no more", async (scenario, errors) => {
  const pattern = (await lf.loadGraph("dgrsc-gsm", { variants: [scenario, "best-pattern"] })).value("pattern");
  const { source, indices } = pattern;
  const message = Array.from({ length: source.k }, (_, i) => (indices.includes(i) ? 0 : i));
  const decode = async (count) => {
    const word = source.encode(message).map((symbol, j) => (j < count ? symbol ^ (j + 1) : symbol));
    return (
      await collect(
        wordFrame(lf.shape.symbols(source.m, source.n), word).pipe(lf.subcodeDecoder.allOutputs({ pattern })),
      )
    )[0];
  };
  expect([...(await decode(errors)).out.data]).toEqual(message);
  expect((await decode(errors + 1)).failed.data[0]).toBe(1);
});

test("GMD keeps the best of its erasure trials, as a plain version of it does", async () => {
  const graph = await lf.loadGraph("rs-link", { variants: ["gmd"], set: { snr: 9, k: 8, order: 4 } });
  const code = graph.value("code");
  const [metrics, hard, decoded] = await Promise.all(
    ["detect.metrics", "detect", "soft"].map((port) => dataOf(graph, port, 200)),
  );
  for (const [frame, rows] of metrics.entries()) {
    const reliability = (j) => Math.min(...[2 * j, 2 * j + 1].map((label) => rows[label].toSorted()[1]));
    const weakest = [...hard[frame].keys()].sort((a, b) => reliability(a) - reliability(b));
    const found = [0, 1, 3, 5, 7]
      .map((count) => code.decode(hard[frame], weakest.slice(0, count)))
      .filter(({ failed }) => !failed);
    const cost = ({ message }) => metricOf(rows, code.encode(message), 4);
    expect(decoded[frame]).toEqual(
      found.reduce((best, next) => (cost(next) < cost(best) ? next : best)).message,
    );
  }
});

test.each([
  ["dgrsc-gsm", "joint-soft"],
  ["dgrsc-gsm", "subcode"],
  ["nc-rscc-mimo", "joint-ml"],
])(
  "%s %s decodes from the destination's channels alone, and from whether the relay was silent",
  async (name, decoder) => {
    const { plan } = await lf.loadGraph(name, { variants: [decoder], set: { srSnr: 10 } });
    const behind = (port) =>
      plan.shapeOf(port).kind === "received" || plan.blockOf(port).sources.size === 0
        ? [port]
        : [...plan.blockOf(port).sources].flatMap(([input, source]) =>
            input === "silent" ? [] : behind(source),
          );
    const unpackers = plan.blocksInUse().filter(({ id }) => /(total|sink\d)\.unpack$/.test(id));
    const seen = new Set(unpackers.flatMap(({ id }) => behind(`${id}.out`)));
    expect(seen.size).toBeGreaterThanOrEqual(2);
    expect([...seen].filter((port) => !/(direct|relayed)\.channel\.out$/.test(port))).toEqual([]);
  },
);
