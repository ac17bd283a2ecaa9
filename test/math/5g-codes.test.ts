// The oracles follow the steps of 3GPP TS 38.212 one by one, null bits and all.
import { describe, expect, test } from "vitest";
import * as lf from "../../index.js";
import { NR_BASE_GRAPHS } from "../../math/codes/standards/nr-base-graphs.js";
import {
  NR_INPUT_INTERLEAVER,
  NR_RELIABILITY_ORDER,
  NR_SUB_BLOCK_INTERLEAVER,
} from "../../math/codes/standards/nr-polar-tables.js";
import { bitsSet, range } from "../../math/sequences.js";
import { decodings, someBits } from "../support/decodings.js";
import { warned } from "../support/faults.js";
import { pointOf } from "../support/running.js";

describe("LDPC", () => {
  test.each([
    [8448, 1, 384, 1, 25_344],
    [3840, 2, 384, 1, 19_200],
    [512, 2, 64, 0, 1024],
    [600, 2, 72, 4, 1200],
    [700, 1, 32, 0, 900],
    [40, 2, 7, 3, 480],
    [300, 1, 14, 3, 402],
    [100, 2, 18, 4, 600],
    [1120, 1, 52, 6, 3000],
    [650, 1, 30, 7, 1500],
    [870, 2, 88, 5, 1800],
    [380, 2, 48, 1, 900],
    [1500, 2, 160, 2, 3000],
  ])(
    "k = %i on base graph %i has Z = %i, passes the standard's checks and sends its bits",
    (k, baseGraph, z, set, n) => {
      const [whole, message] = [new lf.NrLdpc(k, { baseGraph }), someBits(k)];
      const [buffer, fillers] = [whole.encode(message), (baseGraph === 1 ? 22 : 10) * z - k];
      const word = [...message, ...new Array(fillers).fill(null), ...buffer.slice(k - 2 * z)];
      expect([whole.liftingSize, word.length]).toEqual([z, (baseGraph === 1 ? 68 : 52) * z]);
      const failing = NR_BASE_GRAPHS[baseGraph].flatMap((row) =>
        range(0, z).filter((i) =>
          row.reduce((parity, [column, ...shifts]) => parity ^ word[column * z + ((i + shifts[set]) % z)], 0),
        ),
      );
      expect(failing).toEqual([]);

      const d = word.slice(2 * z);
      for (const [redundancyVersion, start] of (baseGraph === 1
        ? [0, 17, 33, 56]
        : [0, 13, 25, 43]
      ).entries()) {
        const [bitsPerSymbol, e, f] = [n % 6 ? 2 : 6, [], []];
        for (let j = 0; e.length < n; j++)
          if (d[(start * z + j) % d.length] !== null) e.push(d[(start * z + j) % d.length]);
        for (let j = 0; j < n / bitsPerSymbol; j++)
          for (let i = 0; i < bitsPerSymbol; i++) f[i + j * bitsPerSymbol] = e[(i * n) / bitsPerSymbol + j];
        const sent = { n, redundancyVersion, bitsPerSymbol };
        expect(
          whole
            .positionsFor(sent)
            .map((j) => buffer[j])
            .join(""),
        ).toBe(f.join(""));
        if (k < 1000)
          expect(new lf.NrLdpc(k, { baseGraph, ...sent }).encode(message).join("")).toBe(f.join(""));
      }
    },
  );

  test("the base graph follows the size and the rate", () => {
    const chosen = [
      [292, 320],
      [293, 320],
      [1000, 1500],
      [1000, 1480],
      [4000, 12_000],
    ].map(([k, n]) => new lf.NrLdpc(k, { n }).baseGraph);
    expect(chosen).toEqual([2, 1, 2, 1, 1]);
  });

  test("copies of a repeated bit share one a-posteriori LLR", async () => {
    const code = new lf.NrLdpc(40, { n: 400 });
    for (const [, { llrs }] of await decodings(code, -9, 5))
      for (let j = 320; j < 400; j++) expect(llrs.data[j]).toBeCloseTo(llrs.data[j - 320], 3);
  });

  test("a redundancy version that cannot be decoded alone warns", async () => {
    const graph = lf.loadGraph("binary-link", {
      variants: ["nr-ldpc"],
      set: { n: 600, "code.redundancyVersion": 1 },
    });
    expect((await warned(graph)).join()).toContain("even without noise");
  });

  test("incremental redundancy beats repeating the first version", async () => {
    const outage = async (set) =>
      (
        await pointOf(
          "harq",
          { variants: ["incremental"], set: { snr: -2, ...set } },
          { maxFrames: 1500, errors: Infinity },
        )
      ).counters.outage;
    const [incremental, chase] = [await outage({}), await outage({ "attempt.version": 0 })];
    expect(incremental.interval[1]).toBeLessThan(chase.interval[0]);
  });
});

describe("polar", () => {
  test("the broadcast channel has its known positions", () => {
    expect(new lf.NrPolar(864, 32, { link: "downlink" }).mother.freePositions).toEqual([
      247, 253, 254, 255, 367, 375, 379, 381, 382, 383, 415, 431, 439, 441, 443, 444, 445, 446, 447, 463, 469,
      470, 471, 473, 474, 475, 476, 477, 478, 479, 483, 485, 486, 487, 489, 490, 491, 492, 493, 494, 495, 497,
      498, 499, 500, 501, 502, 503, 504, 505, 506, 507, 508, 509, 510, 511,
    ]);
  });

  function withCrc(message, powers) {
    const rest = [...message, ...new Array(powers[0]).fill(0)];
    for (let i = 0; i < message.length; i++)
      if (rest[i]) for (const power of powers) rest[i + powers[0] - power] ^= 1;
    return [...message, ...rest.slice(message.length)];
  }

  function standardWord(message, E, N, isUplink) {
    const hasParityChecks = isUplink && message.length < 20;
    let c = withCrc(
      message,
      isUplink
        ? hasParityChecks
          ? [6, 5, 0]
          : [11, 10, 9, 5, 0]
        : [24, 23, 21, 20, 17, 15, 13, 12, 8, 4, 2, 1, 0],
    );
    const K = c.length;
    if (!isUplink) c = NR_INPUT_INTERLEAVER.flatMap((i) => c[i - 164 + K] ?? []);
    const J = range(0, N).map(
      (n) => NR_SUB_BLOCK_INTERLEAVER[Math.floor((32 * n) / N)] * (N / 32) + (n % (N / 32)),
    );
    const punctures = K / E <= 7 / 16;
    const lowest = Math.ceil(E >= (3 * N) / 4 ? (3 * N) / 4 - E / 2 : (9 * N) / 16 - E / 4);
    const frozen = E >= N ? [] : punctures ? [...J.slice(0, N - E), ...range(0, lowest)] : J.slice(E);
    const free = NR_RELIABILITY_ORDER.filter((i) => i < N && !frozen.includes(i)).slice(
      -K - (hasParityChecks ? 3 : 0),
    );
    const lightest = free
      .slice(3)
      .toReversed()
      .toSorted((a, b) => bitsSet(a) - bitsSet(b))[0];
    const checks = !hasParityChecks ? [] : E - K + 3 > 192 ? [free[0], free[1], lightest] : free.slice(0, 3);
    const y = [0, 0, 0, 0, 0];
    const u = range(0, N).map((n) => {
      y.push(y.shift());
      if (!free.includes(n)) return 0;
      if (checks.includes(n)) return y[0];
      y[0] ^= c[0];
      return c.shift();
    });
    const d = range(0, N).map((j) => u.reduce((bit, own, i) => ((i & j) === j ? bit ^ own : bit), 0));
    const e = range(0, E).map((k) => d[J[E >= N ? k % N : punctures ? k + N - E : k]]);
    if (!isUplink) return e;
    let T = 0;
    while ((T * (T + 1)) / 2 < E) T++;
    const triangle = range(0, T).map((i) => e.splice(0, T - i));
    return range(0, T).flatMap((j) => triangle.flatMap((row) => row[j] ?? []));
  }

  test.each([
    ["uplink", 1024, 512, 1024],
    ["uplink", 280, 100, 256],
    ["uplink", 200, 60, 256],
    ["uplink", 150, 40, 256],
    ["uplink", 200, 120, 256],
    ["uplink", 100, 15, 128],
    ["uplink", 256, 19, 256],
    ["uplink", 2000, 20, 256],
    ["downlink", 864, 32, 512],
    ["downlink", 216, 140, 256],
    ["downlink", 108, 20, 128],
  ])("on the %s, (%i,%i) from %i bits is the standard's word, and survives an error", (link, n, k, length) => {
    const [code, message] = [new lf.NrPolar(n, k, { link, list: 8 }), someBits(k)];
    const word = code.encode(message);
    expect([code.motherLength, word.join("")]).toEqual([
      length,
      standardWord(message, n, length, link === "uplink").join(""),
    ]);
    word[7] ^= 1;
    expect(code.decode(word)).toEqual({ message: Uint16Array.from(message), failed: false });
  });
});
