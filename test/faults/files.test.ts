import { readdirSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { readCsvCurves } from "../../figures/csv/csv-curves.js";
import { loadGraph } from "../../index.js";
import { readValue } from "../../runtime/text/read-value.js";
import { FLIPPED, flipper, IMPORT, INPUTS, npy, warned } from "../support/faults.js";
import { dataOf, folderWith, linkflow, linkflowJson } from "../support/running.js";

const curvesIn = (file, options) =>
  Object.fromEntries(
    readCsvCurves(file, options).curves.map(({ label, marks }) => [label, marks.flatMap(({ x, y }) => [x, y])]),
  );

describe("CSV", () => {
  const ANSWERS = {
    "count-column": { ber: [0, 0.08, 4, 0.01] },
    "curves-in-rows": { "curves-in-rows": [0, 0.08, 2, 0.04, 4, 0.01] },
    "digitised-pairs": { A: [0.1, 0.08, 4, 0.01], B: [4, 0.06, 8.1, 0.009] },
    "index-column": { ber: [0, 0.08, 4, 0.01, 8, 0.0002] },
    "just-over-one": { "just-over-one": [0.01, 1, 1, 0.6, 2, 0.05] },
    "numbered-headings": { "numbered-headings": [2, 0.03, 4, 0.001] },
    "one-row-a-point": { plain: [0, 0.1, 4, 0.01, 8, 1e-4], coded: [0, 0.01, 4, 1e-5, 8, 1e-8] },
    "orders-as-headings": { 4: [0, 0.08, 4, 0.01], 16: [0, 0.14, 4, 0.06] },
    "units-row": { theory: [0, 0.08, 4, 0.01], measured: [0, 0.09, 4, 0.012] },
  };

  test.each(readdirSync(join(INPUTS, "csv")))("%s is read, and compared without NaN", (name) => {
    expect(curvesIn(join(INPUTS, "csv", name))).toEqual(ANSWERS[name.replace(".csv", "")]);
    expect(linkflow(["compare", join(INPUTS, "csv", name), "--extrapolate"])).toMatchObject({
      status: 0,
      stdout: expect.not.stringMatching(/NaN|Infinity/),
    });
  });

  const read = (contents, options) => curvesIn(join(folderWith({ "c.csv": contents }), "c.csv"), options);

  test.each([
    [
      "nr,snr,ber\n1,0,.1\n1,4,.05\n2,0,.03\n2,4,.01\n",
      { "nr=1": [0, 0.1, 4, 0.05], "nr=2": [0, 0.03, 4, 0.01] },
    ],
    [
      "snr,0,2,4\nours,.1,.05,.01\ntheirs,.2,.1,.02\n",
      { ours: [0, 0.1, 2, 0.05, 4, 0.01], theirs: [0, 0.2, 2, 0.1, 4, 0.02] },
    ],
    ["snr,fer,ber,frames\n0,.9,.1,100\n4,.2,.01,500\n", { ber: [0, 0.1, 4, 0.01] }],
    ["snr,BER (%),time (s)\n0,50,0.5\n4,0.5,0.9\n", { "BER (%)": [0, 0.5, 4, 0.005] }],
    [",0,1\n0,2.0,0.03\n1,4.0,0.001\n", { c: [2, 0.03, 4, 0.001] }],
    [Buffer.from("snr,\xb5 \x96 \x80\n1,0.5\n", "latin1"), { "µ – €": [1, 0.5] }],
  ])("%j", (contents, curves) => {
    expect(read(contents)).toEqual(curves);
  });

  test.each(["NaN", "#DIV/0!", "ca. 0", ""])("a first row whose SNR is %j is refused", (snr) => {
    expect(() => read(`scheme,snr,ber\na,${snr},0.1\na,4,0.01\na,8,0.001\n`)).toThrow(/c.csv:2/);
  });

  test("flags settle what the file leaves open", () => {
    const contents = "EsN0,EbN0,ber\n3,0,0.1\n7,4,0.01\n";
    expect(() => read(contents)).toThrow(/--x-column/);
    expect(() => read("0,.1\n4,.01\n0,.2\n4,.02\n")).toThrow(/several rates at the same x/);
    expect(() => read("snr,FER\n0,.1\n4,.01\n")).toThrow(/--metric fer/);
    expect(() => read("0,0.2,0.4,0.6\n0.1,0.05,0.02,0.01\n")).toThrow(/rows or in its columns/);
    const [{ curves }] = linkflowJson(
      "plot c.csv --x-column EbN0 --y-columns 3",
      folderWith({ "c.csv": contents }),
    ).figures;
    expect(curves[0].marks).toEqual([
      { x: 0, y: 0.1 },
      { x: 4, y: 0.01 },
    ]);
  });
});

describe("recordings", () => {
  const open = (files, settings) =>
    loadGraph(
      join(
        folderWith({ "g.json": { blocks: { source: { type: "file-source", ...settings } } }, ...files }),
        "g.json",
      ),
    );
  const floats = (...values) => Buffer.from(Float32Array.from(values).buffer);
  const SAMPLES = floats(1, 0, 0, -1, -1, 0, 0, 1);
  const meta = (global = {}, captures = []) => ({
    global: { "core:datatype": "cf32_le", ...global },
    captures,
  });
  const SIGMF = { file: "x.sigmf-meta", length: 4, bits: 8 };

  test.each([
    [
      "header bytes",
      {
        "x.sigmf-meta": meta({}, [
          { "core:sample_start": 0, "core:header_bytes": 8 },
          { "core:sample_start": 2, "core:header_bytes": 4 },
        ]),
        "x.sigmf-data": floats(9, 9, 1, 0, 0, -1, 9, -1, 0, 0, 1),
      },
    ],
    [
      "trailing bytes",
      {
        "x.sigmf-meta": meta({ "core:trailing_bytes": 8 }),
        "x.sigmf-data": Buffer.concat([SAMPLES, floats(9, 9)]),
      },
    ],
    [
      "a dataset",
      {
        "x.sigmf-meta": meta({ "core:dataset": "other.bin" }),
        "other.bin": SAMPLES,
        "x.sigmf-data": floats(1, 0, 1, 0, 1, 0, 1, 0),
      },
    ],
  ])("SigMF with %s is honoured", async (_, files) => {
    expect(await dataOf(await open(files, SIGMF), "source", 1)).toEqual([
      [{ re: Float32Array.of(1, 0, -1, 0), im: Float32Array.of(0, -1, 0, 1) }],
    ]);
  });

  const LOUD = { "x.npy": npy("<c8", [1, 64], Array(128).fill(3)) };

  test.each([
    [{ "x.sigmf-data": SAMPLES }, { ...SIGMF, file: "x.sigmf-data" }, /x.sigmf-meta is missing/],
    [{ "x.sigmf": SAMPLES }, { ...SIGMF, file: "x.sigmf" }, /unpack it/],
    [{ "x.npz": SAMPLES }, { ...SIGMF, file: "x.npz" }, /numpy.save/],
    [
      { "x.npy": npy("<c8", [1, 2, 4], Array(16).fill(Math.SQRT1_2)) },
      { file: "x.npy", length: 2, bits: 8 },
      /a frame has 4 channel uses, not 2/,
    ],
    [LOUD, { file: "x.npy", bits: 8 }, /mean energy is 18.0.*"normalise"/],
  ])("what would be misread is refused: %#", async (files, settings, why) => {
    await expect(open(files, settings)).rejects.toThrow(why);
  });

  test("a recording can be scaled to unit energy", async () => {
    const [[{ re }]] = await dataOf(await open(LOUD, { file: "x.npy", bits: 8, normalise: true }), "source", 1);
    expect(re[0]).toBeCloseTo(Math.SQRT1_2, 6);
  });

  test("floats are LLRs, whatever .json file lies beside them", async () => {
    const graph = await open(
      { "x.npy": npy("<f4", [1, 3], [1.5, -2, 0]), "x.json": '{ "shape": "round", ' },
      { file: "x.npy" },
    );
    expect([graph.plan.shapeOf("source.out").kind, await dataOf(graph, "source", 1)]).toEqual([
      "llrs",
      [Float32Array.of(1.5, -2, 0)],
    ]);
  });

  test("bits typed as text are not taken for bytes in silence", async () => {
    expect(await warned(open({ "x.txt": "0 1 1 0\n" }, { file: "x.txt", length: 4 }))).toEqual([
      expect.stringContaining("numbers in it are not read"),
    ]);
  });
});

describe("graphs as people type them", () => {
  const load = (text, files) => loadGraph(join(folderWith({ "g.json": text, ...files }), "g.json"));

  test("Windows-1252, a choice in capitals, and hexadecimal", async () => {
    const text =
      '{ "extends": "rs-link", "title": "M\xfcller \x96 0x1", "variables": { "fading": "SLOW", "m": 8 }, "resources": { "code": { "primitivePolynomial": 0x187 } } }';
    const graph = await load(Buffer.from(text, "latin1"));
    expect([graph.title, graph.plan.channels[0].settings.fading]).toEqual(["Müller – 0x1", "slow"]);
    // α^8 = α^7 + α^2 + α + 1
    for (const polynomial of [null, "0x187", readValue("0x187")])
      expect(
        (polynomial ? graph.with({ set: { "code.primitivePolynomial": polynomial } }) : graph)
          .value("code")
          .field.alpha(8),
      ).toBe(0x87);
  });

  test.each(['[0,"a^1"]', "[0,a^1]", "0,a^1", "[0, 'a^1']"])("the list %s", (text) => {
    expect(readValue(text)).toEqual([0, "a^1"]);
  });

  test.each([String.raw`sub\h.alist`, String.raw`sub\\h.alist`, String.raw`sub\n.alist`])(
    "the path %s",
    async (path) => {
      const alist = "2 1\n1 2\n1 1\n2\n1\n1\n1 2\n";
      const graph = await load(`{ "resources": { "code": { "type": "ldpc", "alist": "${path}" } } }`, {
        "sub/h.alist": alist,
        "sub/n.alist": alist,
      });
      expect(graph.value("code").n).toBe(2);
    },
  );
});

describe("plugins", () => {
  const run = (files, plugin) =>
    linkflow(
      `run g.json --plugin ${plugin} --max-frames 10 --workers 1 --json`,
      folderWith({ "g.json": FLIPPED, ...files }),
    );
  const common = `${flipper('const { defineBlock, port } = require("linkflow"); const FLIPS = 2;').replace("export const", "const")} module.exports = { flip };`;

  test.each([
    [
      "p.ts",
      {
        "p.ts": flipper(`${IMPORT} import { FLIPS } from "./other.js";`),
        "other.ts": "export const FLIPS: number = 2;",
      },
    ],
    ["p.js", { "p.js": flipper(`${IMPORT} const FLIPS = 2;`), "package.json": { type: "commonjs" } }],
    ["p.cjs", { "p.cjs": common }],
  ])("%s loads: %#", (plugin, files) => {
    const { stdout, stderr } = run(files, plugin);
    expect(JSON.parse(stdout || "{}").points?.[0].counters.total.ber, stderr).toBe(2 / 8);
  });

  test.each([
    [
      { "p.ts": 'import { param } from "linkflow";\nparam.resource("The code.", "code");' },
      /param.resource takes a class.*\(p.ts:2\)/,
    ],
    [
      { "p.ts": 'import "./other.js";', "other.js": "export const a = ;" },
      /other.js: Unexpected token \(1:18\)/,
    ],
  ])("a fault is reported with its file: %#", (files, why) => {
    expect(run(files, "p.ts")).toMatchObject({ status: 2, stderr: expect.stringMatching(why) });
  });
});
