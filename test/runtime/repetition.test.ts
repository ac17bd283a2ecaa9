import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { buildGraph, loadGraph, Tracer } from "../../index.js";
import { dataOf, folderWith, framesOf, linkflow, linkflowJson, pointOf } from "../support/running.js";

const formula = (value, inputs = []) => ({ type: "formula", value, inputs });
const valuesOf = async (graph, ...ports) =>
  (await framesOf(await buildGraph(graph), ports, 1))[0].map(([value]) => value);

test("wires fan out, pair, gather and cross between copies", async () => {
  const graph = {
    blocks: {
      ten: formula("10"),
      own: { ...formula("in * copy", ["in"]), copies: 3 },
      paired: { ...formula("in + copy", ["in"]), copies: 3 },
      all: { type: "sum" },
      rest: { type: "sum", copies: 3 },
      each: { type: "sum", copies: 2 },
      second: { type: "largest", rank: 2 },
    },
    wires: [
      "ten -> own -> paired -> all.in2",
      "ten -> all.in1",
      "own[others] -> rest",
      "own[*] -> each",
      "own -> second",
    ],
  };
  expect(await valuesOf(graph, "paired[3]", "all", "rest[2]", "each[2]", "second", "second.which")).toEqual([
    33, 76, 40, 60, 20, 2,
  ]);
});

describe("rounds", () => {
  const step = {
    inputs: { before: "" },
    outputs: { out: "", done: "" },
    blocks: { own: formula("round"), total: { type: "sum" }, enough: formula("in >= 6", ["in"]) },
    wires: ["own -> total.in1 -> out", "before -> total.in2", "total -> enough -> done"],
  };
  const counting = (more) => ({
    parts: { step },
    blocks: { add: { type: "step", rounds: 5, carry: { out: "before" }, ...more } },
  });

  test("carry ports on, and a flag ends them", async () => {
    expect(await valuesOf(counting({}), "add", "add[2]")).toEqual([15, 3]);
    expect(await valuesOf(counting({ until: "done" }), "add", "add[2]", "add[4]")).toEqual([6, 3, 6]);
  });

  test("stand inside copies, and inside rounds", async () => {
    const inner = {
      inputs: { before: "" },
      outputs: { out: "", done: "" },
      blocks: {
        ...counting({ until: "done" }).blocks,
        total: { type: "sum" },
        enough: formula("in > 10", ["in"]),
      },
      wires: ["add -> total.in1 -> out", "before -> total.in2", "total -> enough -> done"],
    };
    const graph = {
      parts: {
        step,
        inner,
        once: { outputs: { out: "" }, blocks: counting({ until: "done" }).blocks, wires: ["add -> out"] },
      },
      blocks: {
        side: { type: "once", copies: 2 },
        row: { type: "inner", rounds: 4, carry: { out: "before" }, until: "done" },
      },
    };
    expect(await valuesOf(graph, "side[2]", "row")).toEqual([6, 12]);
  });

  test("give the same counts in any batch and on any workers, and a replay agrees", async () => {
    const [selection, rule] = [
      { variants: ["relayed", "coded"], set: { snr: -3 } },
      { errors: Infinity, maxFrames: 700 },
    ];
    const point = await pointOf("harq", selection, rule);
    expect(await pointOf("harq", selection, { ...rule, batchSize: 3 })).toEqual(point);
    expect(await pointOf("harq", selection, { ...rule, workers: 2 })).toEqual(point);
    const graph = await loadGraph("harq", selection);
    const tracer = new Tracer(graph, { probes: ["attempt[4].link"] });
    const traced = Array.from({ length: 40 }, (_, index) => tracer.trace(index));
    const used = (await dataOf(graph, "attempt.number", 40)).map(([number]) => number);
    expect(traced.map(({ rounds, ports }) => [rounds[0].run, !ports[0].isSkipped])).toEqual(
      used.map((run) => [run, run === 4]),
    );
    expect(new Set(used).size).toBe(4);
  });
});

test("copies and rounds are swept, drawn and traced from the command line", () => {
  const points = (line) => linkflowJson(`run ${line} --max-frames 300 --workers 0`).points;
  expect(points("best-relay --set snr=3 --sweep relays=1,2,4,8,64")).toHaveLength(5);
  expect(points("harq --set snr=0 --sweep rounds=1,2,4,16")).toHaveLength(4);
  expect(linkflow("draw best-relay --set relays=64 --format dot").stdout).toMatch(/weaker.*64/);
  expect(linkflow("trace harq --set snr=-20").stdout).toContain("attempt: ran 4 of 4 rounds");
});

test("a fade and a number are dumped, and read again", async () => {
  const folder = folderWith();
  linkflow("trace best-relay --frames 0:4 --probe firstFade --probe best --dump ports", folder);
  for (const port of ["firstFade", "best"]) {
    const file = join(folder, `ports/${port}.out.npy`);
    expect(readFileSync(file, "latin1")).toContain("NUMPY");
    const replayed = await buildGraph({ blocks: { read: { type: "file-source", file } } });
    expect(await dataOf(replayed, "read", 5)).toEqual(await dataOf(await loadGraph("best-relay"), port, 5));
  }
});
