import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { expect, test } from "vitest";
import * as lf from "../../index.js";
import { collect, dataOf, ROOT, wordFrame } from "../support/running.js";

const code = new lf.ReedSolomon(new lf.GaloisField(4), 15, 11);
const modem = lf.qam(16);

test("blocks piped by hand give the frames of the graph with the same names", async () => {
  const decoded = lf
    .ticks({ seed: 5, first: 100, count: 50 })
    .pipe(
      lf.bitSource({ bits: 44 }, "source"),
      lf.bitsToSymbols({ m: 4 }),
      lf.encoder({ code }),
      lf.mapper({ modem }),
      lf.fadingChannel({ fading: "fast", snr: 8, per: "bit" }, "channel"),
      lf.mlDetector({ modem }),
      lf.decoder({ code }),
    );
  const graph = await lf.loadGraph("rs-link", { set: { snr: 8 } });
  expect((await collect(decoded)).map(({ data }) => data)).toEqual(
    await dataOf(graph, "decode", 50, { seed: 5, first: 100 }),
  );
});

test("by hand, mistakes are refused too", async () => {
  const encode = (shape, symbols) => collect(wordFrame(shape, symbols).pipe(lf.encoder({ code })));
  await expect(encode(lf.shape.symbols(4, 2), [1, 2])).rejects.toThrow(
    "takes 11 GF(16) symbols, but gets 2 GF(16) symbols",
  );
  await expect(encode(lf.shape.symbols(4, 11), Array(11).fill(16))).rejects.toThrow(
    "16 at index 0 does not fit",
  );
  await expect(collect(lf.ticks().pipe(lf.bitSource({ bits: 4 })))).rejects.toThrow("pass a name of its own");
  expect(() => lf.bitSource({ bits: 0 })).toThrow("bits cannot be 0");
});

test("the published types accept right kinds and refuse wrong ones", () => {
  const options = "--ignoreConfig --noEmit --strict --skipLibCheck --module nodenext --types node".split(" ");
  const compiler = join(ROOT, "node_modules/typescript/bin/tsc");
  const { stdout, status } = spawnSync(
    process.execPath,
    [compiler, ...options, "test/samples/typed-use.ts", "test/samples/burst-plugin.ts"],
    { cwd: ROOT, encoding: "utf8" },
  );
  expect({ stdout, status }).toEqual({ stdout: "", status: 0 });
});
