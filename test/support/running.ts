import { spawn, spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { lastValueFrom, map, toArray } from "rxjs";
import { onTestFinished } from "vitest";
import { buildGraph, loadGraph, observe, sweep, ticks } from "../../index.js";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const MAIN = join(ROOT, "dist/bundle/main.js");

export const collect = (stream) => lastValueFrom(stream.pipe(toArray()));

export const resultsOf = async (graph, options = {}) =>
  (await lastValueFrom(sweep(graph, { workers: 0, ...options }))).results;

/** The one point of a graph, given by name or as an object, whose swept variables are all set. */
export async function pointOf(graph, selection = {}, options = {}) {
  const loaded = await (typeof graph === "string" ? loadGraph : buildGraph)(graph, selection);
  return (await resultsOf(loaded, options)).points[0];
}

export const dataOf = async (graph, port, count, range = {}) =>
  (await collect(observe(graph, port, { count, ...range }))).map(({ data }) => data);

/** Several ports' frames, as a list of the ports for each frame. */
export async function framesOf(graph, ports, count) {
  const all = await Promise.all(ports.map((port) => dataOf(graph, port, count)));
  return all[0].map((_, frame) => all.map((frames) => frames[frame]));
}

/** A stream of one frame that holds the given word. */
export const wordFrame = (shape, symbols) =>
  ticks({ count: 1 }).pipe(map((tick) => ({ ...tick, shape, data: Uint16Array.from(symbols) })));

/** A folder outside the repository that lasts for one test. Objects are written as JSON. */
export function folderWith(files = {}) {
  const folder = mkdtempSync(join(tmpdir(), "linkflow-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  for (const [name, contents] of Object.entries(files)) {
    const isRaw = typeof contents === "string" || contents instanceof Uint8Array;
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), isRaw ? contents : JSON.stringify(contents, null, 2));
  }
  return folder;
}

const argumentsOf = (line) => [MAIN, ...(Array.isArray(line) ? line : line.split(" "))];

/** Runs the built command line. */
export function linkflow(line, cwd = ROOT) {
  const words = argumentsOf(line);
  // Threads take longer to start than most of these runs do.
  if (["run", "study", "ablate"].includes(words[1]) && !words.includes("--workers"))
    words.splice(2, 0, "--workers", "0");
  const { status, stdout, stderr } = spawnSync(process.execPath, words, {
    cwd,
    encoding: "utf8",
    maxBuffer: 2 ** 28,
  });
  return { status, stdout, stderr };
}

export function linkflowJson(line, cwd = ROOT) {
  const { status, stdout, stderr } = linkflow(
    Array.isArray(line) ? [...line, "--json"] : `${line} --json`,
    cwd,
  );
  if (status !== 0) throw new Error(`exit status ${status}: ${stderr}`);
  return JSON.parse(stdout);
}

/** Starts the command line; it is killed when the test ends. `output` grows as it writes. */
export function startLinkflow(line, cwd = ROOT, env = {}) {
  const child = spawn(process.execPath, argumentsOf(line), { cwd, env: { ...process.env, ...env } });
  const output = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"]) child[name].on("data", (text) => (output[name] += text));
  onTestFinished(() => void child.kill("SIGKILL"));
  const ended = new Promise((resolve) => child.on("close", (status) => resolve({ status, ...output })));
  return { child, output, ended };
}
