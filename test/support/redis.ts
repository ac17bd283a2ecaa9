import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { Redis } from "ioredis";
import { onTestFinished, vi } from "vitest";
import { freePort } from "./free-port.js";
import { needProgram } from "./programs.js";
import { folderWith, startLinkflow } from "./running.js";

/** A Redis on loopback that keeps nothing and lasts for one test. `options` gets its port. */
export async function startRedis(context, options = (port) => ["--port", port]) {
  const [program, port, folder] = [needProgram(context, "redis-server"), await freePort(), folderWith()];
  let child: ChildProcess;
  const start = async () => {
    let log = "";
    child = spawn(
      program,
      [...options(port), "--bind", "127.0.0.1", "--save", "", "--dir", folder].map(String),
    );
    child.stdout.on("data", (text) => (log += text));
    await vi.waitUntil(() => /Ready to accept/i.test(log), { timeout: 20_000 });
  };
  onTestFinished(() => void child.kill("SIGKILL"));
  await start();
  const restart = async () => {
    child.kill("SIGKILL");
    await once(child, "exit");
    await start();
  };
  return { port, url: `redis://127.0.0.1:${port}`, restart };
}

export const until = (condition) => vi.waitUntil(condition, { timeout: 60_000, interval: 10 });

export async function startWorker(url, flags = "", ...rest) {
  const worker = startLinkflow(`worker --queue ${url} --workers 1 ${flags}`.trim(), ...rest);
  await until(() => worker.output.stderr.includes("Serving"));
  return worker;
}

export function connect(url) {
  const redis = new Redis(url, { maxRetriesPerRequest: null }).on("error", () => {});
  onTestFinished(() => redis.disconnect());
  return redis;
}
