import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { buildGraph, compare, defineBlock, ledgerOf, loadGraph, port } from "../../index.js";
import { INPUTS, input, warned } from "../support/faults.js";
import { folderWith, linkflow, linkflowJson, ROOT, resultsOf } from "../support/running.js";

const decibels = (ratio) => 10 * Math.log10(ratio);

test.each([
  // graph, settings; then information bits, energy and channel uses, each counted by hand
  ["rs-link", {}, 44, 15, 15],
  ["dgc-gsm", {}, 8, 16, 8],
  ["dgc-gsm", { srSnr: 5 }, 8, 16, 8],
  ["dgc-gsm", { "joint.type": "direct" }, 8, 8, 4],
  ["dgc-gsm", { crcBits: 4 }, 4, 16, 8],
  ["nc-rscc-mimo", { srSnr: 5, crcBits: 4 }, 32, 60, 60],
  ["amplify-or-decode", {}, 36, 60, 60],
  ["two-relays", {}, 40, 45, 45],
  ["three-hop", {}, 36, 45, 45],
  ["two-way-relay", {}, 72, 45, 30],
  ["apcc", { srSnr: 5 }, 203, 86, 86],
  ["rsac", { srSnr: 30 }, 130, 80, 80],
])("%s with %j sends %i bits with energy %i in %i channel uses", async (name, set, bits, energy, uses) => {
  const { informationBits, energyPerBit, channelUsesPerBit } = ledgerOf((await loadGraph(name, { set })).plan);
  expect(informationBits).toBe(bits);
  expect(energyPerBit * bits).toBeCloseTo(energy, 9);
  expect(channelUsesPerBit * bits).toBeCloseTo(uses, 9);
});

test("a word sent twice to one receiver is charged twice, unless the second link overhears", async () => {
  const usesWith = async (overhears) => {
    const blocks = {
      again: { type: "hop", overhears },
      both: { type: "soft-decoder", links: ["@code", "@code"] },
    };
    const wires = ["link.metrics -> both.in1 -> total.received", "encode -> again.metrics -> both.in2"];
    return ledgerOf(
      (await buildGraph({ extends: "binary-link", variables: { n: 32, k: 16 }, blocks, wires })).plan,
    ).channelUsesPerBit;
  };
  expect([await usesWith(), await usesWith(true)]).toEqual([4, 2]);
});

test("per total bit, one link drawn in two ways gives one result", async () => {
  const graph = await input("halves.json", { set: { per: "total-bit" } });
  const [split, punctured] = (await resultsOf(graph, { versus: ["punctured"] })).points;
  expect(punctured.counters).toEqual(split.counters);
  for (const n0 of Object.values(punctured.n0)) expect(n0).toBeCloseTo(128 / 32 / 10 ** 0.1, 7);
  expect(punctured.ledger).toEqual({
    informationBits: 32,
    energyPerBit: 4,
    channelUsesPerBit: 4,
    totalEbN0Offset: 0,
  });
});

test("per bit keeps its meaning, and says what it leaves out", async () => {
  for (const command of ["run halves.json --versus punctured", "check halves.json --variant punctured"])
    expect(linkflow(command, INPUTS).stdout).toContain("spend 3.01 dB more than this Eb/N0");
  const { plan } = await loadGraph("drscc-ld");
  expect(ledgerOf(plan).totalEbN0Offset).toBeCloseTo(decibels((52 + 28) / 52), 6);
});

test("one link in Eb/N0 and in Es/N0 is compared on one scale", () => {
  const folder = folderWith({ "paper.csv": "Es/N0,paper\n10,0.1\n20,0.001\n" });
  const shift = decibels(4);
  const run = "run uncoded-link --set fading=awgn --errors inf --max-frames 200";
  linkflow(`${run} --sweep snr=4,8 --out bit.json`, folder);
  linkflow(`${run} --set per=symbol --sweep snr=${4 + shift},${8 + shift} --out symbol.json`, folder);
  const [{ axis, curves }] = linkflowJson("compare bit.json symbol.json --target 2e-2", folder).comparisons;
  expect([axis, curves[1].gain.value]).toEqual(["Total Eb/N0 of all transmissions (dB)", expect.closeTo(0, 3)]);
  const [moved] = linkflowJson("plot bit.json paper.csv", folder).figures[0].curves;
  expect(moved.marks[0].x).toBeCloseTo(4 + shift, 5);

  const old = join(ROOT, "test/samples/0.1.0/results.json");
  linkflow("export bit.json --out bit.csv", folder);
  expect(linkflow(["compare", old, "bit.csv"], folder)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("no ledger to convert by"),
  });
});

test("theory is drawn for a graph in another folder that names a data file", () => {
  const folder = folderWith({
    "sub/g.json": {
      extends: "uncoded-link",
      variables: { bits: null },
      blocks: { source: { type: "file-source", file: "text.bin", length: 16, bits: null } },
    },
    "sub/text.bin": "some text to send",
  });
  expect(linkflow("run sub/g.json --max-frames 10 --theory --plot p.svg --out r.json", folder).status).toBe(0);
  expect(readFileSync(join(folder, "p.svg"), "utf8")).toContain("theory: exact");
  expect(linkflow("plot ../r.json --theory", join(folder, "sub")).status).toBe(0);
});

test("an SNR converted by hand is compared by what the channel is given", async () => {
  const options = { sweep: { snr: "4,8" }, errors: Infinity, maxFrames: 100 };
  const byHand = {
    extends: "uncoded-link",
    variables: { per: "symbol" },
    blocks: { channel: { snr: "= snr + 10 * log10(4)" } },
  };
  const results = [
    await resultsOf(await loadGraph("uncoded-link"), options),
    await resultsOf(await buildGraph(byHand), options),
  ];
  expect(compare(results, { target: 0.08 })[0].curves[1].gain.value).toBeCloseTo(0, 3);
});

test("a scrambler's bits are no information", async () => {
  const blocks = { key: { type: "bit-source", bits: 1200 }, on: { type: "xor" }, off: { type: "xor" } };
  const wires = [
    "source -> on.in1 -> map",
    "key -> on.in2",
    "detect -> off.in1 -> total.received",
    "key -> off.in2",
  ];
  expect(ledgerOf((await buildGraph({ extends: "uncoded-link", blocks, wires })).plan).informationBits).toBe(
    1200,
  );
});

test("a plugin that sends more energy than its shape states warns", async () => {
  const boost = defineBlock({
    type: "boost",
    summary: "",
    inputs: { in: port.signal() },
    outputs: { out: port.signal() },
    create: () => (frame) => {
      for (const part of ["re", "im"]) frame.out[0][part].set(frame.in[0][part].map((value) => 2 * value));
    },
  });
  const graph = buildGraph(
    {
      extends: "uncoded-link",
      variables: { order: 4 },
      blocks: { boost: { type: "boost" } },
      wires: ["map -> boost -> channel"],
    },
    { blocks: [boost] },
  );
  expect(await warned(graph)).toEqual([expect.stringContaining("4.0 times the energy")]);
});
