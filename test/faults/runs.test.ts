import { spawnSync } from "node:child_process";
import {
  chmodSync,
  existsSync,
  lstatSync,
  mkdirSync,
  readFileSync,
  rmSync,
  statSync,
  symlinkSync,
  utimesSync,
  writeFileSync,
} from "node:fs";
import { hostname } from "node:os";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { readResults } from "../../index.js";
import { range } from "../../math/sequences.js";
import { ResultsFile } from "../../runtime/results/results-file.js";
import { INPUTS } from "../support/faults.js";
import { needProgram } from "../support/programs.js";
import { folderWith, linkflow, linkflowJson, MAIN, startLinkflow } from "../support/running.js";

const ENDLESS = "run rs-link --set snr=inf --max-frames 1e12 --workers 1 --out r.json";
const until = (condition) => vi.waitUntil(condition, { timeout: 60_000, interval: 5 });
const framesIn = (file) => (existsSync(file) ? readResults(file).points[0].frames : 0);

test("a merge with a shard unfinished is replaced once that shard is finished", async () => {
  const [folder, run] = [folderWith(), "run rs-link --set snr=20 --max-frames 5e6 --workers 1"];
  linkflow(`${run} --shard 1/2 --out 1.json`, folder);
  const { child, ended } = startLinkflow(`${run} --shard 2/2 --out 2.json`, folder);
  await until(() => framesIn(join(folder, "2.json")) > 0);
  child.kill("SIGINT");
  await ended;
  expect(linkflow("merge 1.json 2.json --out all.json", folder).stderr).toContain("unfinished: shards 2");
  linkflow(`${run} --shard 2/2 --out 2.json`, folder);
  expect(linkflow("merge 2.json --out all.json", folder).stderr).toContain("name every shard again");
  expect(linkflowJson("merge 1.json 2.json --out all.json", folder).points[0]).toMatchObject({
    frames: 5e6,
    stop: "frames",
  });
});

test("a run keeps its lock fresh, and removes it however often it is told to end", async () => {
  const folder = folderWith();
  const [{ child, ended }, lock] = [startLinkflow(ENDLESS, folder), join(folder, "r.json.lock")];
  await until(() => existsSync(lock) && framesIn(join(folder, "r.json")) > 0);
  utimesSync(lock, 0, 0);
  await until(() => statSync(lock).mtimeMs > 0);
  const signals = setInterval(() => child.kill("SIGTERM"), 1);
  await ended.finally(() => clearInterval(signals));
  expect(existsSync(lock)).toBe(false);
});

test("a lock is taken over when it has expired, or holds this process's own number", () => {
  const file = join(folderWith(), "r.json");
  writeFileSync(`${file}.lock`, "123 another-node");
  expect(() => new ResultsFile(file)).toThrow(/in use by another run.*expires/);
  utimesSync(`${file}.lock`, 0, 0);
  new ResultsFile(file).close();
  writeFileSync(`${file}.lock`, `${process.pid} ${hostname()}`);
  const held = new ResultsFile(file);
  expect(() => new ResultsFile(file)).toThrow(/in use/);
  held.close();
});

test("a graph too large for memory is refused, but not for outputs that nothing reads", () => {
  for (const command of ["check", "run"])
    expect(linkflow(`${command} too-much-scratch.json`, INPUTS)).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/^too-much-scratch.json:\d+:\d+ .*2 GiB/),
    });
  expect(
    linkflowJson("run uncoded-link --set bits=200000 --set order=4096 --set snr=inf --max-frames 2").points[0]
      .frames,
  ).toBe(2);
});

test("under a limit on address space, a run names the cause and the mend", () => {
  const { status, stderr } = spawnSync(
    "sh",
    ["-c", 'ulimit -v 16777216; exec "$0" "$1" run dgc-gsm --max-frames 10', process.execPath, MAIN],
    { encoding: "utf8" },
  );
  expect([status, stderr]).toEqual([1, expect.stringContaining("ulimit -v unlimited")]);
});

test("--out writes through a link, and keeps the file's mode", () => {
  const folder = folderWith({ "store/r.json": "" });
  chmodSync(join(folder, "store/r.json"), 0o600);
  symlinkSync("store/r.json", join(folder, "link.json"));
  linkflow("run rs-link --set snr=5 --max-frames 10 --out link.json", folder);
  const target = join(folder, "store/r.json");
  expect([
    lstatSync(join(folder, "link.json")).isSymbolicLink(),
    statSync(target).mode & 0o777,
    framesIn(target),
  ]).toEqual([true, 0o600, 10]);
});

test("a save that fails is tried again", async () => {
  const folder = folderWith();
  mkdirSync(join(folder, "r.json.partial"));
  const { child, output, ended } = startLinkflow(ENDLESS, folder);
  await until(() => output.stderr.includes("tries again"));
  rmSync(join(folder, "r.json.partial"), { recursive: true });
  await until(() => framesIn(join(folder, "r.json")) > 0);
  child.kill("SIGINT");
  expect((await ended).status).toBe(130);
});

test("a chain of 2,000 blocks is drawn or refused with a mend", () => {
  const names = range(0, 1998).map((i) => `b${i}`);
  const blocks = Object.fromEntries(names.map((name) => [name, { type: "symbols-to-bits" }]));
  const folder = folderWith({
    "g.json": {
      blocks: { source: { type: "bit-source", bits: 1 }, ...blocks, total: { type: "error-counter" } },
      wires: [`source -> ${names.join(" -> ")} -> total.received`, "source -> total.sent"],
    },
  });
  const { stdout, stderr } = linkflow("draw g.json", folder);
  expect(stdout + stderr).toMatch(/<\/svg>|--format dot/);
  expect(linkflow("draw g.json --format dot", folder).stdout).toContain("b1997");
});

test("pgfplots compiles with any label, and draws a curve that has only bounds", (context) => {
  const [pdflatex, pdftotext] = ["pdflatex", "pdftotext"].map((name) => needProgram(context, name));
  const curves = [{ label: "σ=1, β², μ≤Ω é 中 50% $_^ [x]" }, { label: "quiet", set: { nr: 2 } }];
  const folder = folderWith({
    "s.json": {
      title: "Δ",
      graph: "rs-link",
      stop: { maxFrames: 100 },
      curves,
      figures: [
        { title: "a", sweep: { snr: "4,8" } },
        { title: "b", sweep: { snr: "50,60" } },
      ],
    },
    "paper.tex": String.raw`\documentclass{article}\usepackage{pgfplots}\begin{document}\input{figure}\end{document}`,
  });
  linkflow("study s.json --out r.json", folder);
  linkflow("export r.json --out figure.tex", folder);
  const { status, stdout } = spawnSync(pdflatex, ["-halt-on-error", "paper.tex"], {
    cwd: folder,
    encoding: "utf8",
  });
  expect(status, stdout).toBe(0);
  expect(readFileSync(join(folder, "paper.log"), "utf8")).not.toMatch(/empty|Missing character/);
  const text = spawnSync(pdftotext, ["paper.pdf", "-"], { cwd: folder, encoding: "utf8" }).stdout;
  expect([text.match(/σ/g).length, text.match(/quiet/g).length, text.match(/↓/g).length >= 4]).toEqual([
    2,
    2,
    true,
  ]);
});
