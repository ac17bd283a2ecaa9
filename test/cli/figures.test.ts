import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { loadCatalog } from "../../analysis/load-graph.js";
import { readCsvCurves } from "../../figures/csv/csv-curves.js";
import { crossingOf } from "../../math/statistics/crossing.js";
import { shippedNames } from "../../runtime/graph/sources.js";
import { readStudy } from "../../runtime/results/study.js";
import { prepareSweep } from "../../runtime/sweep/prepare.js";
import { needProgram } from "../support/programs.js";
import { folderWith, linkflow, linkflowJson } from "../support/running.js";

describe("compare", () => {
  test("finds the known gain of a second antenna on AWGN, and the diversity of Rayleigh fading", () => {
    const folder = folderWith();
    linkflow(
      "run uncoded-link --set order=2 --set fading=awgn --sweep snr=0:1:8 --sweep nr=1,2 --errors 2000 --floor 1e-3 --out a.json",
      folder,
    );
    const [one, two] = linkflowJson("compare a.json --target 1e-3", folder).comparisons[0].curves;
    // The intervals are 95%, so twice one's half-width is four standard errors.
    const expectNear = ({ value, interval }, truth) =>
      expect(Math.abs(value - truth)).toBeLessThan(interval[1] - interval[0]);
    expectNear(one.snr, 6.7895);
    expectNear(two.gain, 10 * Math.log10(2));
    expect(linkflow("compare a.json --target 1e-3", folder).stdout).toMatch(
      /nr=2 gains \d\.\d+ ± 0\.\d+ dB over nr=1 at BER 1e-3\./,
    );

    linkflow("run uncoded-link --set order=2 --sweep snr=25,35 --errors 1000 --out b.json", folder);
    expectNear(linkflowJson("compare b.json", folder).comparisons[0].curves[0].diversity, 1);
  });

  test("never extrapolates silently", () => {
    const folder = folderWith({ "c.csv": "snr,a\n0,1e-1\n10,1e-2\n" });
    expect(linkflow("compare c.csv --target 1e-4", folder).stdout).toContain("a does not reach BER 1e-4");
    expect(linkflow("compare c.csv --target 1e-4 --extrapolate", folder).stdout).toContain(
      "30.00 EXTRAPOLATED",
    );
  });

  test("allows for the bend of a curve between its points", () => {
    const { value, standardError } = crossingOf(
      [0, 2, 4].map((x) => ({ x, y: -(x ** 2), standardError: 0 })),
      -9,
      false,
    );
    expect(Math.abs(value - 3)).toBeCloseTo(1.96 * standardError, 1);
  });

  test("counts paired frames, and its commands trace them", () => {
    const folder = folderWith();
    const [smart, naive] = linkflowJson(
      "run dgc-gsm --versus naive --sweep snr=3 --errors inf --max-frames 4000 --out r.json",
      folder,
    ).points;
    const [{ both, onlyBaseline, onlyThis, traces }] = linkflowJson("compare r.json", folder).comparisons[0]
      .curves[1].paired;
    expect([both + onlyBaseline, both + onlyThis]).toEqual(
      [smart, naive].map(({ counters }) => counters.total.frameErrors),
    );
    const errorsIn = (command) => linkflowJson(command.replace("linkflow ", "")).counters.total.bitErrors;
    expect([errorsIn(traces.onlyThis) > 0, errorsIn(traces.onlyThis.replace("--variant naive ", ""))]).toEqual([
      true,
      0,
    ]);
  });
});

test("users' titles and labels stay text in SVG, CSV and LaTeX, and an export reads back", () => {
  const label = '=cmd|"<b>"\\x_{1}%, é';
  const folder = folderWith({
    "s.json": {
      title: "<script>&\u0001",
      graph: "rs-link",
      sweep: { snr: "8,12,60" },
      stop: { maxFrames: 2000 },
      curves: [{ label }, { label: "__proto__", set: { k: 9 } }],
    },
  });
  expect(linkflow("study s.json --out r.json --plot p.svg", folder).status).toBe(0);
  const svg = readFileSync(join(folder, "p.svg"), "utf8");
  expect([
    svg.includes("&lt;script&gt;&amp;\uFFFD"),
    svg.includes("<b>"),
    svg.includes("__proto__</text>"),
  ]).toEqual([true, false, true]);
  expect(linkflow("export r.json --format pgfplots", folder).stdout).toContain(
    '{=cmd\\textbar{}"\\textless{}b\\textgreater{}"\\textbackslash{}x\\_\\{1\\}\\%, é}',
  );
  linkflow("export r.json --out e.csv", folder);
  expect(readFileSync(join(folder, "e.csv"), "utf8")).toContain('"\'=cmd|""<b>""');
  const [fromResults, fromCsv] = ["r.json", "e.csv"].map(
    (file) => linkflowJson(`plot ${file} --out p.png`, folder).figures[0].curves,
  );
  expect(fromCsv).toEqual(fromResults);
  expect(readFileSync(join(folder, "p.png")).toString("latin1", 1, 4)).toBe("PNG");
});

describe("CSV as people save it", () => {
  const read = (contents) =>
    readCsvCurves(join(folderWith({ "c.csv": contents }), "c.csv")).curves.map(({ label, marks }) => [
      label,
      ...marks.flatMap(({ x, y }) => [x, y]),
    ]);

  test.each([
    "snr,é,b\n-1.5,0.1,0.2\n2,1e-3,\n",
    "\uFEFFFigure 3\r\n\r\nsnr;é;b\r\n-1,5;0,1;0,2\r\n;;\r\n2;1,00E-03;\r\n",
    'sep=,\n"snr","é","b"\n"−1,5","0,1","0,2"\n2,0.001,NaN',
    Buffer.from("\uFEFFsnr\té\tb\n2\t1e-3\t\n-1.5\t.1\t.2\n", "utf16le"),
    "é,note,SNR (dB),b\n0.1,checked,-1.5,0.2\n1e-3,,2,\n",
    "# digitised\n  snr   é   b\n -1.5  0.1  0.2\n  2    1e-3\n",
  ])("%j", (contents) => {
    expect(read(contents)).toEqual([
      ["é", -1.5, 0.1, 2, 0.001],
      ["b", -1.5, 0.2],
    ]);
  });

  test.each([
    ["snr,ber\n1,0,5\n", /:2 .*decimal commas/],
    ["1,0,25\n2,0,125\n", /:1 .*decimal commas/],
    ["snr;ber\n1;0,5\n2;1.000,5\n", /:3 "1.000,5" is not a number/],
    [Buffer.concat([Buffer.from("snr,é\n1,0.5"), Buffer.of(0xff)]), /:2 .*save the file as UTF-8/],
    ["snr,ber\n0,0.5\n#DIV/0!,0.1\n", /:3 "#DIV\/0!" is not a number/],
    ["nothing here", /no row has two numbers/],
  ])("%j is refused with the reason", (contents, reason) => {
    expect(() => read(contents)).toThrow(reason);
  });
});

describe("studies", async () => {
  const catalog = await loadCatalog();

  test.each(shippedNames("studies"))("%s is sound at every point, and does not warn", (name) => {
    const { title, curves } = readStudy(name, catalog);
    expect(prepareSweep(title, curves, { strict: true }).runs.length).toBeGreaterThan(2 * curves.length);
  });

  test("a mistake is reported at its curve", () => {
    const path = join(
      folderWith({
        "s.json": '{ "title": "t", "graph": "dgc-gsm", "curves": [\n{ "label": "a", "variants": ["naiv"] }] }',
      }),
      "s.json",
    );
    expect(() => readStudy(path, catalog)).toThrow(/s\.json:2:1 a: variant naiv: .*did you mean "naive"/);
  });

  test("a comparison of systems lists what each spends", () => {
    const shipped = JSON.parse(readFileSync("graphs/studies/drscc-7.5-comparison.json", "utf8"));
    const folder = folderWith({ "s.json": { ...shipped, sweep: { snr: "0" } } });
    const { stdout } = linkflow("study s.json --max-frames 1 --no-rare --workers 0", folder);
    expect(stdout).toMatch(/DRSCC-LD +52\/120 +0\.433 +1\.733 +1\.731 +per bit/);
    expect(stdout).toMatch(/RSAC +130\/310 /);
  });
});

test("a figure for a paper: one column wide, as PDF, with unlike colours and a legend that names its variable", (context) => {
  const curves = [13, 12, 11, 10, 8, 4, 0, -2].map((srSnr) => ({ label: `${srSnr} dB`, set: { srSnr } }));
  const folder = folderWith({ "s.json": { title: "t", graph: "dgc-gsm", sweep: { snr: "-4,0" }, curves } });
  linkflow("study s.json --out r.json --plot p.svg", folder);
  const lines = readFileSync(join(folder, "p.svg"), "utf8").matchAll(
    /"line mark"[^>]* stroke="#(..)(..)(..)"/g,
  );
  const colours = Array.from(lines, ([, ...parts]) => parts.map((part) => Number.parseInt(part, 16)));
  expect(colours).toHaveLength(8);
  for (const [i, own] of colours.entries())
    for (const other of colours.slice(0, i))
      expect(Math.hypot(...own.map((part, j) => part - other[j]))).toBeGreaterThan(70);
  linkflow("plot r.json --size column --out p.pdf", folder);
  const [, points] = /MediaBox \[0 0 ([\d.]+)/.exec(readFileSync(join(folder, "p.pdf"), "latin1"));
  expect(Math.abs(points / 72 - 3.5)).toBeLessThan(0.1);
  expect(
    execFileSync(needProgram(context, "pdftotext"), ["p.pdf", "-"], { cwd: folder, encoding: "utf8" }),
  ).toMatch(/srSnr.*13 dB/s);
});
