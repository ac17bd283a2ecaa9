import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { loadGraph, Tracer } from "../../index.js";
import { shippedNames } from "../../runtime/graph/sources.js";
import { warned } from "../support/faults.js";
import { folderWith, linkflow } from "../support/running.js";

/** Inherited variants that do not fit the graph, which refuses them with the reason. */
const isSound = (graph) => graph.inspect().problems.length === 0;

describe.each(shippedNames())("%s", async (name) => {
  const plain = await loadGraph(name);
  const chosen = [[], ...[...plain.document.variants.keys()].map((variant) => [variant])];

  test.for(chosen.map((variants) => ({ variants })))(
    "$variants marks nothing without noise, and does not warn",
    async ({ variants }, { skip }) => {
      const graph = plain.with({ variants });
      if (!isSound(graph)) skip("the graph refuses this variant");
      expect(await warned(graph)).toEqual([]);
      const tracer = new Tracer(
        graph.with({ set: { snr: "inf", ...(variants[0] === "alone" && { srSnr: "inf" }) } }),
      );
      for (let index = 0; index < 12; index++)
        expect(
          tracer
            .trace(index)
            .ports.filter(({ wrong }) => wrong.length > 0)
            .map(({ port }) => port),
        ).toEqual([]);
    },
  );

  test("a user's copy of it does not warn", async () => {
    const folder = folderWith({ "mine.json": readFileSync(plain.sources.pathOf(plain.sources.entry), "utf8") });
    expect(await warned(loadGraph(join(folder, "mine.json")))).toEqual([]);
  });
});

test.each([
  ["dgrsc-gsm", [], 0],
  ["dgc-gsm", ["code2"], -10],
  ["npcc-sm", [], -10],
  ["ris-ldpccc", ["short"], -40],
])(
  "with noise, %s expects of a detector what its mapper was given without noise",
  async (name, variants, snr) => {
    const graph = await loadGraph(name, { variants, set: { snr, srSnr: snr } });
    const noisy = new Tracer(graph, { probes: ["direct.detect", "relayed.detect"] });
    const quiet = new Tracer(graph.with({ set: { snr: "inf", srSnr: "inf" } }), {
      probes: ["direct.map.in", "relayed.map.in"],
    });
    for (let index = 0; index < 100; index++)
      expect(noisy.trace(index).ports.map(({ expected }) => expected)).toEqual(
        quiet.trace(index).ports.map(({ frame }) => frame.data),
      );
  },
);

test("a constellation shows every sample, or says how many it leaves out", () => {
  const folder = folderWith();
  const drawn = (line) => {
    linkflow(`trace ${line} --plot p.svg`, folder);
    return readFileSync(join(folder, "p.svg"), "utf8");
  };
  const inside = (svg) =>
    [...svg.matchAll(/circle" transform="translate\((.*?),(.*?)\)/g)].filter((at) =>
      at.slice(1).every((x) => x >= 0 && x <= 420),
    ).length;
  expect(inside(drawn("dgc-gsm --first-error --probe direct.channel"))).toBe(16);
  const faded = drawn("uncoded-link --frames 0:9 --probe channel --set snr=5");
  expect(inside(faded) + Number(/(\d+) of 3000 samples lie beyond/.exec(faded)[1])).toBe(3000);
});
