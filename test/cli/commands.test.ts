import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { createProgram } from "../../cli/program.js";
import { folderWith, linkflow, linkflowJson, startLinkflow } from "../support/running.js";

test("run prints a table that names its SNR, shows no zero rate, and plots", () => {
  const folder = folderWith();
  const { status, stdout } = linkflow(
    "run rs-link --sweep snr=10,60 --max-frames 1e3 --plot out/curve.svg",
    folder,
  );
  expect(status).toBe(0);
  expect(stdout).toContain("SNR per bit");
  expect(stdout).toMatch(/60 +1,000 +0 +<3\.68e-3/);
  expect(readFileSync(join(folder, "out/curve.svg"), "utf8")).toContain("SNR per bit, Eb/N0 (dB)");
});

test("trace finds and marks the frame that the sweep counted first", () => {
  const [first] = linkflowJson("run rs-link --set snr=18 --seed 4").points[0].failingFrames;
  const { counters } = linkflowJson(`run rs-link --set snr=18 --seed 4 --max-frames ${first + 1}`).points[0];
  const traced = linkflowJson("trace rs-link --set snr=18 --seed 4 --first-error");
  expect([traced.frame, traced.ports["unpack.out"].wrong.length]).toEqual([first, counters.total.bitErrors]);
  const { stdout } = linkflow(`trace rs-link --set snr=18 --seed 4 --frame ${first} --probe unpack`);
  expect(stdout.match(/\^/g).length).toBe(counters.total.bitErrors);
  expect(stdout).not.toContain("detect.out");
});

test("Ctrl-C prints the counts so far and exits with 130", async () => {
  const { child, output, ended } = startLinkflow(
    "run rs-link --set snr=inf --max-frames 1e12 --workers 1 --json",
  );
  await vi.waitUntil(() => output.stderr.includes("frames/s"), { timeout: 60_000 });
  child.kill("SIGINT");
  const { status, stdout } = await ended;
  const [point] = JSON.parse(stdout).points;
  expect([status, point.stop, point.frames > 0]).toEqual([130, "unfinished", true]);
});

test("check, list and describe", () => {
  expect(linkflow("check rs-link").stdout).toMatch(/encode\.out +encoder +15 GF\(16\) symbols/);
  expect(linkflowJson("list").graphs.map(({ type }) => type)).toContain("nc-rscc-mimo");
  expect(linkflow("describe nc-rscc-mimo").stdout).toMatch(/m2 +RS\(31,11\)/);
  expect(linkflow("describe decodr")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('did you mean "decoder"'),
  });
});

test.each(createProgram().commands.map((command) => command.name()))("%s --help has an example", (name) => {
  expect(linkflow(`${name} --help`)).toMatchObject({
    status: 0,
    stdout: expect.stringContaining(`Example:\n  linkflow ${name} `),
  });
});
