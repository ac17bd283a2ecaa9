import { join } from "node:path";
import { expect, test } from "vitest";
import { buildGraph, loadGraph, why } from "../../index.js";
import { folderWith, linkflow, linkflowJson, ROOT } from "../support/running.js";
import { expectCount } from "../support/statistics.js";

test("a poor link to the relay is blamed, and each line's command shows such a frame", () => {
  const { failedFrames, causes, decoders } = linkflowJson("why dgc-gsm --set snr=12 --set srSnr=3");
  expect(causes.map(({ block }) => block)).toEqual(["toRelay", "direct", "relayed"]);
  expect(causes[0].saved).toBeGreaterThan(0.9 * failedFrames);
  expect(decoders[0]).toMatchObject({ block: "relay.receive.decode", fault: "miscorrected" });
  const shown = (command) => linkflow(command.replace("linkflow ", "")).stdout;
  expect(shown(causes[0].trace)).toMatch(/errors on toRelay.*total lost/s);
  expect(shown(`${causes[0].trace} --set toRelay.ideal=true`)).toContain("total: 0 of 8");
});

test("on hops in a row, the shares are those of independent losses", async () => {
  const hop = (probability) => ({ type: "erasure-channel", probability });
  const graph = await buildGraph({
    blocks: {
      source: { type: "constant-source", values: [1] },
      a: hop(0.5),
      b: hop(0.2),
      c: hop(0.1),
      total: { type: "error-counter" },
    },
    wires: ["source -> a -> b -> c -> total.received", "source -> total.sent"],
  });
  const { causes, unexplained } = await why(graph, { errors: 2000 });
  const lost = 1 - 0.5 * 0.8 * 0.9;
  const expected = { a: 0.36, b: 0.09, c: 0.04, "a + b": 0.09, "a + c": 0.04, "b + c": 0.01 };
  for (const [block, chance] of Object.entries(expected))
    expectCount(causes.find((cause) => cause.block === block).saved, 2000, chance / lost);
  expectCount(unexplained.frames, 2000, 0.01 / lost);
});

test("with --rare it explains an outage of 1e-8, and the fades behind it", async () => {
  const graph = await loadGraph("classic-relay", { variants: ["direct"], set: { snr: 80, bits: 2 } });
  const { isWeighted, causes, fades } = await why(graph, { rare: true, counter: "outage", errors: 600 });
  expect([isWeighted, causes[0].block, causes[0].share]).toEqual([true, "direct", 1]);
  // Lost frames have |h|² uniform below 1e-8, and all frames have the median ln 2.
  expect(Math.abs(fades[0].lost + 83)).toBeLessThan(1);
  expect(Math.abs(fades[0].all - 10 * Math.log10(Math.LN2))).toBeLessThan(1);
});

test("a mean is refused, and a graph that loses nothing says so", () => {
  expect(linkflow("why harq --counter throughput")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("name outage or errors"),
  });
  expect(linkflow("why rs-link --set snr=inf --max-frames 99").stdout).toContain(
    "finds none of 99 frames wrong",
  );
});

test("a plugin that does harm is blamed and told of, also where that is rare", () => {
  const folder = folderWith({
    "g.json": {
      extends: "uncoded-link",
      variables: { bits: 8, order: 2, fading: "awgn", snr: 12 },
      blocks: { mine: { type: "burst", probability: 0.1 } },
      wires: ["detect -> mine -> total.received"],
    },
  });
  const line = `g.json --plugin ${join(ROOT, "test/samples/burst-plugin.ts")}`;
  expect(linkflowJson(`why ${line}`, folder).causes[0]).toMatchObject({ block: "mine", share: 1 });
  expect(linkflow(`trace ${line} --first-error`, folder).stdout).toContain("4 errors made at mine");
  const rarely = linkflowJson(
    `why ${line} --set mine.probability=1e-7 --set snr=16 --rare --strict --errors 32`,
    folder,
  );
  expect([rarely.method, rarely.causes[0]]).toEqual([
    "annealing",
    expect.objectContaining({ block: "mine", share: 1 }),
  ]);
});

test("a link whose noise the counter never reads is not called blameless", async () => {
  const graph = await loadGraph("best-relay", { set: { "atRelay.type": "gain-meter", relays: 1, bits: 2 } });
  const { causes, warnings } = await why(graph, { counter: "outage", errors: 20 });
  expect([causes.map(({ block }) => block), warnings]).toEqual([
    ["relayed"],
    [expect.stringContaining("only the fade of toRelay")],
  ]);
});
