import { execFileSync } from "node:child_process";
import { loadGraph } from "linkflow";
import { MAIN } from "./memory.js";
import { judged, printTable } from "./report.js";
import { medianRatio, timedSweep } from "./trials.js";

function wallSeconds(...args) {
  const started = performance.now();
  execFileSync(process.execPath, args, { stdio: "ignore" });
  return (performance.now() - started) / 1000;
}

/** The share of a sweep that is spent outside the blocks' kernels, set-up included. */
async function outsideKernels(name, maxFrames) {
  const graph = await loadGraph(name, { set: { snr: 14 } });
  const { profile, seconds } = await timedSweep(graph, { workers: 0, maxFrames, profile: true });
  return 100 * (1 - Object.values(profile.blocks).reduce((a, b) => a + b) / seconds);
}

export async function overheads() {
  const graph = await loadGraph("nc-rscc-mimo", { variants: ["m2"], set: { snr: 14 } });
  const speedWith = (workers) => async () =>
    (await timedSweep(graph, { workers, maxFrames: 6e5 * workers })).framesPerSecond;
  const startUp = (name) =>
    medianRatio(
      () => wallSeconds(MAIN, "check", name),
      () => wallSeconds("-e", "0"),
    );
  const rows = [
    ["two workers over one", ...judged(await medianRatio(speedWith(2), speedWith(1)), { atLeast: 1.8 })],
  ];
  for (const [name, frames] of Object.entries({ "rs-link": 6e6, "nc-rscc-mimo": 1.2e6 }))
    rows.push([`% outside kernels, ${name}`, ...judged(await outsideKernels(name, frames), { atMost: 5 })]);
  for (const name of ["nc-rscc-mimo", "dgrsc-gsm", "dgc-gsm", "drscc-ld"])
    rows.push([`check ${name} over node -e 0`, ...judged(await startUp(name), { atMost: 10 })]);
  printTable("Overheads, in wall time", ["", "value", "target", ""], rows);
}
