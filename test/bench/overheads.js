import { execFileSync } from "node:child_process";
import { Session } from "node:inspector/promises";
import { loadGraph } from "linkflow";
import { MAIN } from "./memory.js";
import { judged, printTable } from "./report.js";
import { median, medianRatio, ROUNDS, timedSweep } from "./trials.js";

function wallSeconds(...args) {
  const started = performance.now();
  execFileSync(process.execPath, args, { stdio: "ignore" });
  return (performance.now() - started) / 1000;
}

const SCHEDULING = /rxjs|dist\/runtime\/(engine|sweep)|^node:|garbage collector/;

/** The percentage of a sweep's profiler samples that fall in RxJS, the engine, the sweep, Node or the collector. */
async function schedulingShare(name, maxFrames) {
  const graph = await loadGraph(name, { set: { snr: 14 } });
  const session = new Session();
  session.connect();
  await session.post("Profiler.enable");
  await session.post("Profiler.start");
  await timedSweep(graph, { workers: 0, maxFrames });
  const { nodes, samples } = (await session.post("Profiler.stop")).profile;
  session.disconnect();
  const counted = nodes.filter(({ callFrame }) => SCHEDULING.test(callFrame.url || callFrame.functionName));
  return (100 * counted.reduce((total, { hitCount }) => total + hitCount, 0)) / samples.length;
}

/** What a sweep of one frame at each point spends on a further point, in milliseconds. */
async function pointCost(name) {
  const graph = await loadGraph(name);
  const milliseconds = async (points) => {
    const [started, snr] = [performance.now(), Array.from({ length: points }, (_, i) => 5 + i / points)];
    await timedSweep(graph, { workers: 0, maxFrames: 1, sweep: { snr } });
    return performance.now() - started;
  };
  const costs = [];
  for (let round = 0; round < ROUNDS; round++) costs.push((await milliseconds(110)) - (await milliseconds(10)));
  return median(costs) / 100;
}

export async function overheads() {
  const graph = await loadGraph("nc-rscc-mimo", { variants: ["m2"], set: { snr: 14 } });
  const speedWith = (workers) => async () =>
    (await timedSweep(graph, { workers, maxFrames: 4e5 * workers })).framesPerSecond;
  const twoSweeps = async () =>
    (await Promise.all([1, 1].map((workers) => speedWith(workers)()))).reduce((a, b) => a + b);
  const startUp = (name) =>
    medianRatio(
      () => wallSeconds(MAIN, "check", name),
      () => wallSeconds("-e", "0"),
    );
  const rows = [
    // What the machine allows: virtual cores often share a physical one.
    [
      "two workers over two separate sweeps",
      ...judged(await medianRatio(speedWith(2), twoSweeps), { atLeast: 0.9 }),
    ],
  ];
  for (const [name, frames] of Object.entries({ "rs-link": 6e6, "nc-rscc-mimo": 1.2e6 }))
    rows.push([
      `% in RxJS and scheduling, ${name}`,
      ...judged(await schedulingShare(name, frames), { atMost: 5 }),
    ]);
  for (const name of ["rs-link", "binary-link", "dgc-gsm", "nc-rscc-mimo"])
    rows.push([`ms to check and build a point, ${name}`, ...judged(await pointCost(name), { atMost: 3 })]);
  for (const name of ["nc-rscc-mimo", "dgrsc-gsm", "dgc-gsm", "drscc-ld"])
    rows.push([`check ${name} over node -e 0`, ...judged(await startUp(name), { atMost: 10 })]);
  printTable("Overheads", ["", "value", "target", ""], rows);
}
