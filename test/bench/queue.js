import { spawn } from "node:child_process";
import { once } from "node:events";
import { Redis } from "ioredis";
import { loadGraph } from "linkflow";
import { queueExecutor } from "../../dist/runtime/queue/queue-executor.js";
import { freePort } from "../support/free-port.js";
import { MAIN } from "./memory.js";
import { count, judged, printTable } from "./report.js";
import { cpuSeconds, medianRatio, scratch, timedSweep } from "./trials.js";

const THREADS = 2;
const MAX_FRAMES = 2e6;

async function start(program, args, readyText) {
  const child = spawn(program, args.map(String));
  process.on("exit", () => child.kill());
  await new Promise((resolve, reject) => {
    child.on("error", () => reject(new Error(`This section needs ${program}.`)));
    for (const stream of [child.stdout, child.stderr])
      stream.on("data", (text) => String(text).includes(readyText) && resolve());
  });
  return child;
}

export async function queue() {
  const port = await freePort();
  const url = `redis://127.0.0.1:${port}`;
  const options = ["--port", port, "--bind", "127.0.0.1", "--save", "", "--dir", scratch];
  const server = await start("redis-server", options, "Ready to accept");
  const worker = await start(
    process.execPath,
    [MAIN, "worker", "--queue", url, "--workers", THREADS],
    "Serving",
  );
  const redis = new Redis(url);
  const graph = await loadGraph("nc-rscc-mimo", { variants: ["m2"], set: { snr: 14 } });

  const spent = { threads: 0, run: 0 };
  const queued = async () => {
    const { result, seconds } = await cpuSeconds(() =>
      timedSweep(graph, { maxFrames: MAX_FRAMES, executor: queueExecutor(url) }),
    );
    spent.threads += THREADS * result.seconds;
    spent.run += seconds;
    return result.seconds;
  };
  const local = async () => (await timedSweep(graph, { maxFrames: MAX_FRAMES, workers: THREADS })).seconds;
  const ratio = await medianRatio(queued, local);
  const [, system, user] = (await redis.info("cpu")).match(/used_cpu_sys:(\S+)\s+used_cpu_user:(\S+)/);

  redis.disconnect();
  worker.kill();
  await once(worker, "exit");
  server.kill();
  printTable(
    "The queue, with Redis, the run and two threads on one machine",
    ["", "value", "target", ""],
    [
      ["% more wall time than local threads", ...judged(100 * (ratio - 1), { atMost: 5 })],
      ["threads that would fill Redis's core", count(spent.threads / (Number(system) + Number(user))), "", ""],
      ["threads that would fill the run's core", count(spent.threads / spent.run), "", ""],
    ],
  );
}
