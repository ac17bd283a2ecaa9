import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { buildGraph, loadGraph } from "../../index.js";
import { npyHeader } from "../../runtime/files/npy.js";
import { dataOf, folderWith, linkflow, MAIN, pointOf } from "../support/running.js";

const framesOf = (flags) =>
  linkflow(`trace rs-link --json --probe decode.failed ${flags}`)
    .stdout.trim()
    .split("\n")
    .map((line) => JSON.parse(line));
const reading = (file, hints = {}) =>
  buildGraph({ blocks: { source: { type: "file-source", file, ...hints } } });

test("ranges and filters", async () => {
  const all = framesOf("--frames 10:300");
  expect([all.length, all[0].frame]).toEqual([291, 10]);
  const { failingFrames } = await pointOf("rs-link", { set: { snr: 16 } }, { maxFrames: 301 });
  expect(framesOf("--frames 0:300 --failed").map(({ frame }) => frame)).toEqual(failingFrames);
  expect(framesOf("--frames 10:300 --flag decode.failed --limit 3")).toEqual(
    all.filter(({ ports }) => ports["decode.failed"].data[0]).slice(0, 3),
  );
});

test("JSON lines pipe cleanly into head", () => {
  const script = `{ "$0" "$1" trace rs-link --json --frames 0:1e9; echo "status $?" >&2; } | head -n 2`;
  const { stdout, stderr } = spawnSync("sh", ["-c", script, process.execPath, MAIN], { encoding: "utf8" });
  expect([
    stdout
      .trim()
      .split("\n")
      .map((line) => JSON.parse(line).frame),
    stderr,
  ]).toEqual([[0, 1], "status 0\n"]);
});

test("dumps have the layouts that NumPy and SigMF define, and the file source reads them back", async () => {
  const folder = folderWith();
  linkflow(
    "trace dgc-gsm --frames 0:2 --dump d --plot c.svg --probe encode --probe direct.map --probe direct.channel --probe direct.metrics",
    folder,
  );
  const graph = await loadGraph("dgc-gsm");
  const received = await dataOf(graph, "direct.channel", 3);

  const npy = readFileSync(join(folder, "d/direct.channel.out.npy"));
  expect(npy.toString("latin1", 0, 128)).toMatch(
    /^\x93NUMPY.{2}v.\{'descr': '<c8', 'fortran_order': False, 'shape': \(3, 4, 4,\), \} *\n$/s,
  );
  expect(npy.readFloatLE(128 + 8 * ((2 * 4 + 1) * 4 + 3) + 4)).toBe(received[2].y[1].im[3]);
  expect(
    readFileSync(join(folder, "d/direct.channel.out.sigmf-data")).readFloatLE(8 * ((2 * 4 + 3) * 4 + 1) + 4),
  ).toBe(received[2].y[1].im[3]);
  expect(
    JSON.parse(readFileSync(join(folder, "d/direct.channel.out.sigmf-meta"), "utf8")).global,
  ).toMatchObject({ "core:datatype": "cf32_le", "core:num_channels": 4 });
  expect(readFileSync(join(folder, "c.svg"), "utf8")).toContain("Quadrature");

  for (const file of [
    "encode.out.npy",
    "direct.map.out.sigmf-meta",
    "direct.channel.out.npy",
    "direct.channel.out.sigmf-data",
    "direct.detect.metrics.npy",
  ]) {
    const original = await dataOf(graph, file.replace(/\.[^.]+$/, ""), 3);
    expect(await dataOf(await reading(join(folder, "d", file)), "source", 4)).toEqual([
      ...original,
      original[0],
    ]);
  }
});

test("the file source reads plain bytes, NumPy's default integers and raw samples", async () => {
  const integers = Buffer.concat([
    npyHeader("<i8", [2, 2]),
    Buffer.from(BigInt64Array.of(1n, 2n, 3n, 15n).buffer),
  ]);
  const folder = folderWith({
    "a.bin": Buffer.of(0x21, 0x43),
    "b.npy": integers,
    "c.cf32": Buffer.from(Float32Array.of(1, 2, 3, 4).buffer),
  });
  const read = async (file, hints) => dataOf(await reading(join(folder, file), hints), "source", 2);
  expect((await read("a.bin", { m: 4, length: 3 })).map((word) => [...word])).toEqual([
    [1, 2, 3],
    [4, 0, 0],
  ]);
  expect((await read("b.npy", { m: 4 })).map((word) => [...word])).toEqual([
    [1, 2],
    [3, 15],
  ]);
  expect([...(await read("c.cf32", { length: 2, bits: 4, normalise: false }))[0][0].im]).toEqual([2, 4]);
  await expect(read("b.npy", { m: 3 })).rejects.toThrow("15 is no symbol of 3 bits");
  await expect(read("c.cf32", { length: 3, bits: 4, normalise: false })).rejects.toThrow("whole frames");
});
