import { expect, test } from "vitest";
import { buildGraph, gaussianReliabilityOrder, ledgerOf, loadGraph } from "../../index.js";
import { reverseBits } from "../../math/modem/modem.js";
import { input, warned } from "../support/faults.js";
import { resultsOf } from "../support/running.js";

test("the relay that is wired rightly does not warn", async () => {
  expect(await warned(input("miswired-relay.json"))).toEqual([]);
});

test.each([
  ["no-cascade", /:13:5 combine: in2 .*put a cascade before it/],
  ["wrong-first-hop", /:12:5 cascade: .*wire sr to it/],
  ["same-reception-twice", /:13:5 combine: it takes the reception of sd twice/],
])("the relay with %s warns", async (variant, why) => {
  expect((await warned(input("miswired-relay.json", { variants: [variant] })))[0]).toMatch(why);
});

test("two users' links warn, and decode once it is said whose they are", async () => {
  expect(await warned(input("two-users.json"))).toEqual([
    expect.stringContaining('"messages": [1, 2, [1, 2]]'),
  ]);
  const graph = await input("two-users.json", { set: { "decode.messages": [1, 2, [1, 2]] } });
  const { points, warnings } = await resultsOf(graph, { maxFrames: 20_000 });
  expect([warnings, points[0].frames]).toEqual([undefined, 20_000]);
  // Two links must fade at once. The union bound is 1.4e-7, so two lost frames have a chance of 4e-6.
  expect(points[0].counters.total.frameErrors).toBeLessThan(2);
  await expect(input("two-users.json", { set: { "decode.messages": [1, 3, [1, 3]] } })).rejects.toThrow(
    /no link carries message 2/,
  );
});

const rsLink = (patch) => ({ extends: "rs-link", ...patch });

test.each([
  [
    "combining different signals",
    {
      extends: "amplify-or-decode",
      blocks: { other: { type: "bit-source", bits: 60 }, mapOther: { type: "mapper", modem: "@modem" } },
      wires: ["other -> mapOther -> toRelay"],
    },
    /combine: its inputs carry different signals/,
  ],
  [
    "another modem at the detector",
    rsLink({ resources: { psk: { type: "psk", order: 16 } }, blocks: { detect: { modem: "@psk" } } }),
    /even without noise/,
  ],
  [
    "another code at the decoder",
    rsLink({
      resources: { other: { type: "rs", m: 4, n: 15, k: 11, firstRoot: 0 } },
      blocks: { decode: { code: "@other" } },
    }),
    /decode: it raises "failed" even without noise/,
  ],
  [
    "a counter of the wrong bits",
    rsLink({ blocks: { other: { type: "bit-source", bits: 44 } }, wires: ["other -> total.sent"] }),
    /total: it counts errors even without noise/,
  ],
  [
    "a counter of one word against itself",
    rsLink({ wires: ["source -> total.received"] }),
    /compares source with itself/,
  ],
  [
    "erasures that the decoder is not told",
    rsLink({
      blocks: { lose: { type: "erasure-channel", probability: 0.1 } },
      wires: ["detect -> lose -> decode"],
    }),
    /wire lose.erasures/,
  ],
  [
    "one link's metrics twice",
    {
      extends: "relay",
      blocks: { joint: { type: "joint-soft", blocks: { search: { links: ["@code1", "@code1"] } } } },
      wires: ["direct.metrics -> joint.relayedMetrics"],
    },
    /metrics of direct.detect twice/,
  ],
])("%s warns", async (_, document, why) => {
  expect(await warned(buildGraph(document))).toEqual([expect.stringMatching(why)]);
});

test("a polar order warns if it is reversed or bit-reversed, and not if it is only another", async () => {
  const order = gaussianReliabilityOrder(256, 3);
  const warningsWith = (reliabilityOrder) =>
    warned(
      loadGraph("binary-link", {
        variants: ["polar"],
        set: { n: 256, k: 100, "code.reliabilityOrder": reliabilityOrder },
      }),
    );
  expect(await warningsWith(order)).toEqual([]);
  expect(await warningsWith(order.toReversed())).toEqual([
    expect.stringContaining("most reliable position first"),
  ]);
  expect(await warningsWith(order.map((position) => reverseBits(position, 8)))).toEqual([
    expect.stringContaining("bit reversal"),
  ]);
});

/** A second link for rs-link's word, decoded too, and a choice between the two messages. */
const retry = (patch = {}) => ({
  extends: "rs-link",
  blocks: {
    again: { type: "hop" },
    decode2: { type: "decoder", code: "@code" },
    pick: { type: "choose" },
    ...patch.blocks,
  },
  resources: patch.resources,
  wires: [
    "encode -> again -> decode2",
    "pick -> unpack",
    "decode.failed -> pick.flag",
    ...(patch.wires ?? ["decode -> pick", "decode2 -> pick.alternative"]),
  ],
});

test("a retransmission is charged, and does not warn", async () => {
  const graph = await buildGraph(retry());
  expect([await warned(graph), ledgerOf(graph.plan).channelUsesPerBit]).toEqual([[], 30 / 44]);
});

test.each([
  [retry({ wires: ["decode2 -> pick", "decode -> pick.alternative"] }), /just when that has failed/],
  [
    retry({
      resources: { other: { type: "grs", m: 4, n: 15, k: 11 } },
      blocks: { decode2: { type: "decoder", code: "@other" } },
    }),
    /different words even without noise/,
  ],
  [
    {
      extends: "three-hop",
      blocks: { bits: { type: "symbols-to-bits" } },
      wires: ["hop1 -> bits -> total.sent"],
    },
    /has been through hop1.link.channel/,
  ],
  [
    rsLink({
      blocks: { cut: { type: "puncture", positions: [1, 2] }, fill: { type: "depuncture", positions: [2, 3] } },
      wires: ["encode -> cut -> map", "detect -> fill -> decode", "fill.erasures -> decode.erasures"],
    }),
    /not those that cut left out/,
  ],
  [
    {
      extends: "relay",
      variables: { srSnr: 5 },
      blocks: { both: { type: "soft-decoder", links: ["@pattern", "@code1"], trust: 2 } },
      wires: ["relayed.metrics -> both.in1 -> total", "direct.metrics -> both.in2"],
    },
    /in1 is relayed and in2 is not/,
  ],
  [
    rsLink({
      blocks: {
        link: { type: "hop" },
        channel: null,
        bare: { type: "fading-channel", fading: "fast", snr: 9 },
        other: { type: "error-counter" },
      },
      wires: ["map -> bare -> detect", "encode -> link -> other.received", "encode -> other.sent"],
    }),
    /the variable per is bit, but this block keeps its own default/,
  ],
])("other wiring that cannot be meant warns: %#", async (document, why) => {
  expect(await warned(buildGraph(document))).toEqual([expect.stringMatching(why)]);
});
