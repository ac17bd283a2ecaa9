import { describe, expect, test } from "vitest";
import { loadGraph } from "../../index.js";
import { dataOf, framesOf, pointOf } from "../support/running.js";
import { allWords, hammingDistance } from "../support/textbook.js";

const totalOf = async (name, variants, set, maxFrames = 3000) =>
  (await pointOf(name, { variants, set }, { errors: Infinity, maxFrames })).counters.total;
const expectBetter = (a, b) => expect(a.berInterval[1]).toBeLessThan(b.berInterval[0]);

test("subtracting a codeword changes no decision, so subtract counts as naive does", async () => {
  const subtract = await totalOf("dgrsc-gsm", ["subtract"], { snr: 0 });
  expect(subtract.frameErrors).toBeGreaterThan(100);
  expect(subtract).toEqual(await totalOf("dgrsc-gsm", ["naive"], { snr: 0 }));
});

test("csa is smart from delta up, and differs below", async () => {
  const counts = (variant, snr) => totalOf("drscc-ld", [variant], { snr }, 300);
  expect(await counts("csa", 3)).toEqual(await counts("smart", 3));
  expect(await counts("csa", 1)).not.toEqual(await counts("smart", 1));
});

test.each([
  ["nc-rscc-mimo", { snr: 12, srSnr: 12 }],
  ["dgrsc-gsm", { snr: 8, srSnr: -2 }],
  ["dgc-gsm", { snr: 8, srSnr: -2 }],
  ["drscc-ld", { snr: 6, srSnr: 2 }],
])("in %s a CRC keeps a poor relay's errors out, and estimating H costs", async (name, set) => {
  expectBetter(await totalOf(name, ["crc-relay"], set), await totalOf(name, [], set));
  expectBetter(
    await totalOf(name, [], { snr: 1 }, 8000),
    await totalOf(name, ["estimated-csi"], { snr: 1 }, 8000),
  );
});

test("drscc-ld gives each link the N0 of its own code", async () => {
  const graph = await loadGraph("drscc-ld", { set: { snr: 10, relayGain: 0 } });
  const [[direct], [relayed]] = await Promise.all(
    ["direct.channel", "relayed.channel"].map((port) => dataOf(graph, port, 1)),
  );
  expect([direct.n0, relayed.n0]).toEqual([expect.closeTo(45 / 520, 12), expect.closeTo(45 / 280, 12)]);
});

test.each([
  ["Goppa for RS", "dgc-gsm", ["rs"], {}, 32],
  ["GRS for RS", "dgrsc-gsm", [], { "code1.type": "rs" }, 20],
  ["GSM for QAM", "dgc-gsm", [], { "modem.type": "qam" }, 8],
  ["labeling diversity for QAM", "drscc-ld", [], { "modem.type": "qam" }, 52],
  ["csa for naive", "drscc-ld", [], { "joint.type": "naive" }, 52],
])("swapping %s is one flag", async (_, name, variants, set, bits) => {
  expect(await totalOf(name, variants, { ...set, snr: 50, srSnr: 50 }, 10)).toMatchObject({
    bits: 10 * bits,
    bitErrors: 0,
  });
});

test.each([
  ["dgc-gsm", { g1: [1, 1, 1] }, "G has the root a^5 in the support"],
  ["dgrsc-gsm", { "code1.points": [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, "a^1"] }, "the point a^1 is repeated"],
  ["dgrsc-gsm", { positions: [1, 3, 6] }, "position 6 is out of range; use positions from 1 to 5"],
  ["dgrsc-gsm", { positions: [0, 3, 5] }, "position 0 is out of range"],
  ["dgrsc-gsm", { positions: [1, 3, 3] }, "position 3 is repeated"],
  ["dgrsc-gsm", { positions: [1, 3] }, "the pattern has 2 positions, but GRS(12,3) over GF(16) takes 3"],
  ["dgrsc-gsm", { nu: 6 }, "6 antennas cannot be active out of 5"],
  ["dgrsc-gsm", { "joint.type": "smart" }, "is not systematic"],
  ["drscc-ld", { "modem.tables": [Array(16).fill(0), Array(16).fill(1)] }, "no bijection, since 0 is repeated"],
  ["drscc-ld", { subset: 17 }, "L = 17 exceeds the M = 16"],
  ["drscc-ld", { nr: 2 }, "needs Nr ≥ Nt, but Nr = 2 and Nt = 3"],
])("%s with %j is refused where it was set", async (name, set, cause) => {
  const error = await loadGraph(name, { set }).catch((thrown) => thrown);
  expect(error.message).toContain(cause);
  expect(error.problems.length).toBe(1);
});

describe("topologies that are in no paper", () => {
  test("each relay helps", async () => {
    const [both, one, none] = await Promise.all(
      ["both", "one", "none"].map((variant) => totalOf("two-relays", [variant], { snr: 10 })),
    );
    expectBetter(both, one);
    expectBetter(one, none);
  });

  test("three hops lose frames as three independent links do", async () => {
    const {
      frames,
      counters: { total, afterOne },
    } = await pointOf("three-hop", { set: { snr: 12 } }, { errors: 5000 });
    expect(Math.abs(1 - (1 - afterOne.fer) ** 3 - total.fer)).toBeLessThan(
      4 * Math.sqrt((total.fer + 9 * afterOne.fer) / frames),
    );
  });

  test("amplifying keeps the diversity that a relay's unchecked errors lose", async () => {
    expectBetter(
      ...(await Promise.all(
        ["amplify", "decode"].map((variant) => totalOf("amplify-or-decode", [variant], { snr: 22 }, 40_000)),
      )),
    );
  });
});

test.each(["dgrsc-gsm", "dgc-gsm"])(
  "in %s, no message that agrees with the relay's is nearer than nearest's",
  async (name) => {
    const graph = await loadGraph(name, { variants: ["nearest"], set: { snr: -6 } });
    const [code, { unselected }] = [graph.value("code1"), graph.value("pattern")];
    for (const [heard, decoded] of await framesOf(graph, ["direct", "joint"], 12)) {
      const distanceOf = (message) => hammingDistance(code.encode(message), heard);
      const others = [...allWords(2 ** code.m, unselected.length)].map((symbols) =>
        decoded.map((symbol, i) => symbols[unselected.indexOf(i)] ?? symbol),
      );
      expect(distanceOf(decoded)).toBe(Math.min(...others.map(distanceOf)));
    }
  },
);
