import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { buildGraph, defineBlock, loadGraph, port } from "../../index.js";
import { dataOf, folderWith, pointOf } from "../support/running.js";

const settingsOf = (graph, id) => graph.plan.blocks.find((block) => block.id === id).settings;
const invert = defineBlock({
  type: "invert",
  summary: "Inverts bits.",
  inputs: { in: port.bits() },
  outputs: { out: port.bits() },
  create: () => (frame) => frame.out.set(frame.in.map((bit) => bit ^ 1)),
});

test("a resource is built once and shared", async () => {
  const graph = await loadGraph("nc-rscc-mimo");
  expect(settingsOf(graph, "first.encode1").code).toBe(settingsOf(graph, "second.joint.decode1").code);
});

describe("variants", () => {
  const document = {
    extends: "uncoded-link",
    variables: { snr: "inf", bits: 8 },
    sweep: { snr: null },
    variants: {
      short: { variables: { bits: 4 } },
      long: { variables: { bits: 12 } },
      psk: { resources: { modem: { type: "psk" } } },
      inverted: { blocks: { invert: { type: "invert" } }, wires: ["detect -> invert -> total.received"] },
      skipped: { blocks: { invert: { bypass: true } } },
      removed: { blocks: { invert: null }, wires: ["detect -> total.received"] },
      dangling: { blocks: { invert: null } },
    },
  };
  const total = async (...variants) =>
    (await pointOf(document, { variants, blocks: [invert] }, { maxFrames: 1 })).counters.total;

  test("apply left to right", async () => {
    expect([(await total("short", "long")).bits, (await total("long", "short")).bits]).toEqual([12, 4]);
  });

  test("a new type keeps the parameters that it takes", async () => {
    expect(`${(await buildGraph(document, { variants: ["psk"] })).value("modem")}`).toBe("16-PSK");
  });

  test("insert, bypass and remove blocks", async () => {
    const chains = [["inverted"], ["inverted", "skipped"], ["inverted", "removed"]];
    expect(await Promise.all(chains.map(async (variants) => (await total(...variants)).bitErrors))).toEqual([
      8, 0, 0,
    ]);
  });

  test("are checked after they are applied", async () => {
    await expect(total("inverted", "dangling")).rejects.toThrow(
      'removing "invert" leaves total.received unfed',
    );
  });
});

describe("parts", () => {
  test("take parameters from the block, then by name, then by default", async () => {
    const graph = await loadGraph("nc-rscc-mimo", { set: { snr: 5, srSnr: 20, nr: 3 } });
    expect(settingsOf(graph, "first.toHelper.channel")).toMatchObject({ snr: 20, antennas: 1, per: "symbol" });
    expect(settingsOf(graph, "first.relayed.channel")).toMatchObject({ snr: 7, antennas: 3 });
  });

  test("are patched from outside, one use at a time, with the outer graph's names", async () => {
    const graph = await loadGraph("nc-rscc-mimo", { set: { "first.direct.channel.antennas": "= k2" } });
    expect(["first", "second"].map((use) => settingsOf(graph, `${use}.direct.channel`).antennas)).toEqual([
      2, 4,
    ]);
  });

  test("are found beside the file that names them", async () => {
    const passThrough = (type) => ({
      inputs: { in: "" },
      outputs: { out: "" },
      blocks: { inner: { type } },
      wires: ["in -> inner -> out"],
    });
    const folder = folderWith({
      "top.json": {
        extends: "uncoded-link",
        blocks: { part: { type: "lib/outer.json" } },
        wires: ["source -> part"],
      },
      "lib/outer.json": passThrough("./inner.json"),
      "lib/inner.json": passThrough("invert"),
    });
    const graph = await loadGraph(join(folder, "top.json"), { blocks: [invert] });
    expect((await dataOf(graph, "part", 1))[0]).toEqual(
      (await dataOf(graph, "source", 1))[0].map((bit) => bit ^ 1),
    );
  });
});

test("a block that no counter needs is not run", async () => {
  const failing = defineBlock({ ...invert, type: "failing", create: () => () => expect.fail("it ran") });
  const document = {
    extends: "uncoded-link",
    blocks: { idle: { type: "failing" } },
    wires: ["source -> idle"],
  };
  expect((await pointOf(document, { blocks: [failing], set: { snr: 0 } })).frames).toBe(256);
});

test("the longest chain that is allowed runs", async () => {
  const names = Array.from({ length: 1990 }, (_, i) => `b${i}`);
  const blocks = Object.fromEntries(names.map((name) => [name, { type: "symbols-to-bits" }]));
  const document = { extends: "uncoded-link", blocks, wires: [["source", ...names, "map"].join(" -> ")] };
  expect(
    (await pointOf(document, { set: { snr: "inf", bits: 8 } }, { maxFrames: 2 })).counters.total,
  ).toMatchObject({ bits: 16, bitErrors: 0 });
});
