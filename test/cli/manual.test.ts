import { spawnSync } from "node:child_process";
import { chmodSync, existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, test } from "vitest";
import { needProgram } from "../support/programs.js";
import { folderWith, linkflow, linkflowJson, MAIN, ROOT } from "../support/running.js";
import { expectBer } from "../support/statistics.js";

const pageText = (page) => readFileSync(join(ROOT, page), "utf8");
const samples = (page, language) =>
  Array.from(pageText(`docs/${page}`).matchAll(/```(\w+)\n(.*?)```/gs)).flatMap(([, its, text]) =>
    its === language ? text : [],
  );

test("the tutorials' commands run, and give what the text says", () => {
  const [repeat, many, outage] = samples("tutorials.md", "json");
  const folder = folderWith({ "repeat.json": repeat, "many.json": many, "outage.json": outage });
  const commands = samples("tutorials.md", "sh").flatMap((text) => text.trim().split("\n"));
  const printed = commands.map((command) => {
    const { status, stdout, stderr } = linkflow(command.replace("linkflow ", ""), folder);
    expect(status, `${command}\n${stderr}`).toBe(0);
    return stdout;
  });
  const outputOf = (words) => printed[commands.findIndex((command) => command.includes(words))];
  expect(outputOf("compare")).toMatch(/alone loses \d\.\d ± \d\.\d dB/);
  expect(outputOf("--flag").trim().split("\n").map(JSON.parse)).toHaveLength(3);
  expect(readdirSync(folder)).toEqual(
    expect.arrayContaining(["repeat.svg", "curve.svg", "figure.png", "figure.tex", "received.svg"]),
  );
  expect(readdirSync(join(folder, "ports")).join()).toMatch(/\.npy.*\.sigmf-data/);
}, 300_000);

test("the manual's graph, part, block and study work together", () => {
  const [graph, part] = samples("graphs.md", "json");
  const folder = folderWith({
    "graph.json": graph,
    "part.json": part,
    "repeat.ts": samples("blocks.md", "ts")[0],
    "study.json": samples("results.md", "json")[0],
    "all.json": {
      extends: "./graph.json",
      blocks: { again: { type: "./part.json" }, thrice: { type: "repeat" } },
      wires: ["decode -> again -> total", "source.bits -> thrice"],
    },
  });
  const [point] = linkflowJson("run all.json --plugin repeat.ts --set snr=8", folder).points;
  expect(point.stop).toBe("errors");
  expect(linkflow("study study.json", folder).stdout).toMatch(/Nr = 4: SNR per symbol \(dB\) at BER 1e-3/);
});

describe("the examples of blocks.md", () => {
  const [plugins, graphs] = ["ts", "json"].map((language) => samples("blocks.md", language));
  const g = 10 ** 0.4;
  const rayleigh = (gain) => (1 - Math.sqrt(gain / (1 + gain))) / 2;
  const twoBranches = (gain) => rayleigh(gain) ** 2 * (3 - 2 * rayleigh(gain));
  // Each at 4 dB.
  const BERS = [
    undefined,
    0.012501,
    twoBranches(g),
    rayleigh(g),
    rayleigh((7 / 8) * g),
    twoBranches(g / 2),
    rayleigh(g / 2),
  ];

  test.each(BERS.map((ber, i) => [i + 1, ber]))(
    "example %i runs without a warning, and has the BER %s",
    (number, ber) => {
      const folder = folderWith({ "p.ts": plugins[number - 1], "g.json": graphs[number - 1] });
      const [point] = linkflowJson(
        "run g.json --plugin p.ts --set snr=4 --errors 1000 --strict --workers 1",
        folder,
      ).points;
      if (ber) expectBer(point, ber);
      else expect(point.ledger.channelUsesPerBit).toBe(3 / 4);
    },
  );

  test("they are all here, and their types check", () => {
    expect(plugins).toHaveLength(BERS.length);
    const files = plugins.map((text, i) => [
      `p${i}.mts`,
      text.replace('"linkflow"', JSON.stringify(join(ROOT, "dist/index.js"))),
    ]);
    const flags = [
      "--noEmit",
      "--strict",
      "--skipLibCheck",
      "--module",
      "nodenext",
      ...files.map(([name]) => name),
    ];
    expect(
      spawnSync(join(ROOT, "node_modules/.bin/tsc"), flags, {
        cwd: folderWith(Object.fromEntries(files)),
        encoding: "utf8",
      }).stdout,
    ).toBe("");
  });
});

test("the manual's programs run", () => {
  const folder = folderWith();
  mkdirSync(join(folder, "node_modules"));
  symlinkSync(ROOT, join(folder, "node_modules/linkflow"));
  symlinkSync(join(ROOT, "node_modules/rxjs"), join(folder, "node_modules/rxjs"));
  const programs = samples("library.md", "ts");
  expect(programs).toHaveLength(4);
  for (const input of programs) {
    const { stdout, stderr } = spawnSync(process.execPath, ["--input-type=module"], { cwd: folder, input });
    expect([String(stderr), String(stdout)]).toEqual(["", expect.stringMatching(/Uint16Array|interval/)]);
  }
});

test.each([
  "README.md",
  ...readdirSync(join(ROOT, "docs")).flatMap((name) => (name.endsWith(".md") ? `docs/${name}` : [])),
])("%s links to files that exist", (page) => {
  const targets = Array.from(pageText(page).matchAll(/\]\(([^)#:]+)[)#]/g), ([, target]) => target);
  expect(targets.filter((target) => !existsSync(join(ROOT, dirname(page), target)))).toEqual([]);
});

test("the Python examples run", (context) => {
  const pythons = ["python3", "/usr/bin/python3"];
  const python =
    pythons.find((name) => spawnSync(name, ["-c", "import numpy"]).status === 0) ??
    needProgram(context, "Python with NumPy");
  const folder = folderWith({ linkflow: `#!/bin/sh\nexec "${process.execPath}" "${MAIN}" "$@"\n` });
  chmodSync(join(folder, "linkflow"), 0o755);
  const env = { ...process.env, PATH: `${folder}:${process.env.PATH}` };
  const printed = samples("python.md", "python").map((input) =>
    spawnSync(python, [], { input, env, encoding: "utf8" }),
  );
  expect(printed).toMatchObject([
    { status: 0, stdout: expect.stringMatching(/^\[ 8 12 16 20\] \[\d\.\d+\S* /) },
    { status: 0, stdout: expect.stringMatching(/^frame \d+ was lost; its deepest fade was 0\.\d+/) },
  ]);
});
