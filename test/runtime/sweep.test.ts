import { firstValueFrom, skip, takeUntil, timer } from "rxjs";
import { describe, expect, test } from "vitest";
import { buildGraph, defineBlock, loadGraph, observe, port, sweep, Tracer } from "../../index.js";
import { gridOf } from "../../runtime/sweep/grid.js";
import { collect, dataOf, pointOf, resultsOf } from "../support/running.js";

test("one seed gives identical counts with any workers and batch size", async () => {
  const graph = await loadGraph("nc-rscc-mimo", { set: { srSnr: 20 } });
  const run = async (options) =>
    (await resultsOf(graph, { sweep: { snr: "2,9" }, errors: 400, seed: 7, ...options })).points;
  const expected = await run({ workers: 1 });
  for (const options of [
    { workers: 2 },
    { workers: 5 },
    { batchSize: 1 },
    { batchSize: 37, workers: 2 },
    { batchSize: 5000 },
  ]) {
    expect(await run(options)).toEqual(expected);
  }
  expect((await run({ seed: 8 }))[0].counters).not.toEqual(expected[0].counters);
});

test("traces show exactly the errors that the sweep counted, frame by frame", async () => {
  const graph = await loadGraph("nc-rscc-mimo", { set: { snr: 5, srSnr: 15 } });
  const [{ counters, failingFrames }] = (await resultsOf(graph, { maxFrames: 200, seed: 3 })).points;
  const tracer = new Tracer(graph, { seed: 3 });
  const marked = Array.from({ length: 200 }, (_, index) => {
    const decoded = tracer.trace(index).ports.filter(({ type }) => type === "symbols-to-bits");
    return decoded.reduce((total, { wrong }) => total + wrong.length, 0);
  });
  expect([...marked.keys()].filter((index) => marked[index] > 0)).toEqual(failingFrames);
  expect(marked.reduce((total, errors) => total + errors)).toBe(counters.total.bitErrors);
  expect(marked.reduce((total, errors) => total + errors ** 2, 0)).toBe(counters.total.squaredBitErrors);
});

test("frames past 2^32 are new, and can be replayed alone", async () => {
  const graph = await loadGraph("rs-link");
  const run = await dataOf(graph, "channel", 4, { first: 2 ** 32 - 2 });
  expect(await dataOf(graph, "channel", 1, { first: 2 ** 32 })).toEqual([run[2]]);
  expect(await dataOf(graph, "channel", 1)).not.toEqual([run[2]]);
});

describe("stop rules", () => {
  test("a point ends with the first chunk that reaches the errors", async () => {
    const { frames, stop, failingFrames } = await pointOf("rs-link", { set: { snr: 16 } }, { errors: 25 });
    expect([stop, frames]).toEqual(["errors", 256 * Math.ceil((failingFrames[24] + 1) / 256)]);
  });

  test("an error-free point ends at the frame limit, as an upper bound", async () => {
    const point = await pointOf("rs-link", { set: { snr: "inf" } }, { maxFrames: 1001 });
    expect(point).toMatchObject({
      frames: 1001,
      stop: "frames",
      counters: { total: { ber: null, fer: null } },
    });
    expect(point.counters.total.berInterval[1]).toBeCloseTo(1 - 0.025 ** (1 / 1001), 10);
  });
});

test.each([
  ["0:2:7", [0, 2, 4, 6]],
  ["0,2, 4,2", [0, 2, 4]],
  ["-0.2:0.1:0.1", [-0.2, -0.1, 0, 0.1]],
  ["3:-1.5:0", [3, 1.5, 0]],
  ["1:3,Inf", [1, 2, 3, "inf"]],
  [
    [5, "Infinity"],
    [5, "inf"],
  ],
])("the range %o", async (snr, values) => {
  expect(gridOf(await loadGraph("rs-link"), { snr }).map((point) => point.snr)).toEqual(values);
});

test.each(["0:0:5", "5:1:0", "0:1e-9:1", "a:b", "1,,2", "0:1:inf"])("the range %s is refused", async (snr) => {
  const graph = await loadGraph("rs-link");
  expect(() => gridOf(graph, { snr })).toThrow("--sweep snr:");
});

test("unsubscribing stops the work of a sweep and of a port", async () => {
  let calls = 0;
  const spy = defineBlock({
    type: "spy",
    summary: "",
    inputs: { in: port.bits() },
    outputs: { out: port.bits() },
    create: () => () => void calls++,
  });
  const document = {
    extends: "uncoded-link",
    blocks: { spy: { type: "spy" } },
    wires: ["source -> spy -> map"],
  };
  const graph = await buildGraph(document, { blocks: [spy] });
  await firstValueFrom(sweep(graph, { errors: Infinity }).pipe(skip(2)));
  await collect(observe(graph, "spy").pipe(takeUntil(timer(20))));
  const callsAtEnd = calls;
  await firstValueFrom(timer(100));
  expect(callsAtEnd).toBeGreaterThanOrEqual(512);
  expect(calls).toBe(callsAtEnd);
});
