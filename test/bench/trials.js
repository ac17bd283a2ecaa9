// One timed run of linkflow or of a peer. Each gives { seconds, frames, bits, bitErrors, squaredBitErrors }.
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import * as linkflow from "linkflow";
import { lastValueFrom } from "rxjs";

export const ROUNDS = 5;
const SECONDS = 1;

export const scratch = mkdtempSync(join(tmpdir(), "linkflow-bench-"));
process.on("exit", () => rmSync(scratch, { recursive: true }));

export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

export async function cpuSeconds(action) {
  const before = process.cpuUsage();
  const result = await action();
  const { user, system } = process.cpuUsage(before);
  return { result, seconds: (user + system) / 1e6 };
}

/** An ordinary sweep of one point in this thread, set-up included, with about SECONDS of frames. */
export async function linkflowTrial(graphOrName, selection, library = linkflow) {
  const graph = typeof graphOrName === "string" ? await library.loadGraph(graphOrName, selection) : graphOrName;
  const run = async (maxFrames, seed) => {
    const { result, seconds } = await cpuSeconds(() =>
      timedSweep(graph, { workers: 0, maxFrames, seed }, library),
    );
    return { seconds, frames: maxFrames, ...result.results.points[0].counters.total };
  };
  // The first run also builds the codes and compiles the kernels.
  await run(64, 0);
  const setUp = (await run(1, 0)).seconds;
  let probe = await run(64, 0);
  while (probe.seconds < 0.3 + 2 * setUp) probe = await run(4 * probe.frames, 0);
  return (seed, frames = Math.ceil((probe.frames * SECONDS) / (probe.seconds - setUp))) => run(frames, seed);
}

const compiled = new Set();

export function peerTrial(program, library, ...args) {
  const binary = join(scratch, program);
  if (!compiled.has(program)) {
    try {
      execFileSync(
        "g++",
        ["-O3", fileURLToPath(new URL(`${program}.cpp`, import.meta.url)), `-l${library}`, "-o", binary],
        { stdio: "pipe" },
      );
    } catch (error) {
      console.error(
        `${String(error.stderr ?? error).split("\n")[0]}\nInstall the peers with: sudo apt-get install g++ libitpp-dev libfec-dev`,
      );
      process.exit(1);
    }
    compiled.add(program);
  }
  return (seed) =>
    JSON.parse(execFileSync(binary, [SECONDS, ...args].map(String), { env: { ...process.env, SEED: seed } }));
}

/** Runs the trials in turn, round after round, so that a slow spell of the machine falls on all alike. */
export async function interleave(trials, rounds = ROUNDS) {
  const runs = trials.map(() => []);
  for (let round = 1; round <= rounds; round++) {
    for (const [i, trial] of trials.entries()) runs[i].push(await trial(round));
  }
  return runs.map((own) => {
    const total = (key) => own.reduce((sum, run) => sum + run[key], 0);
    const [frames, bits, errors] = ["frames", "bits", "bitErrors"].map(total);
    const standardError = Math.sqrt(total("squaredBitErrors") - errors ** 2 / frames) / bits;
    const speeds = own.map((run) => run.frames / run.seconds);
    return {
      speeds,
      speed: median(speeds),
      ber: errors / bits,
      fer: total("frameErrors") / frames,
      standardError,
    };
  });
}

/** A sweep of a fixed number of frames, with its wall time. */
export const timedSweep = (graph, options, library = linkflow) =>
  lastValueFrom(library.sweep(graph, { errors: Infinity, ...options }));

/** The median of a / b, over ROUNDS measurements of each in turn. */
export async function medianRatio(a, b) {
  const ratios = [];
  for (let round = 0; round < ROUNDS; round++) ratios.push((await a()) / (await b()));
  return median(ratios);
}

/** The median of a / b over some rounds, in which the two take turns to go first. */
export async function pairedRatio(a, b, rounds) {
  const ratios = [];
  for (let round = 0; round < rounds; round++) {
    const values = [];
    for (const side of round % 2 ? [1, 0] : [0, 1]) values[side] = await [a, b][side](round);
    ratios.push(values[0] / values[1]);
  }
  return median(ratios);
}
