import { execFileSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { Queue } from "bullmq";
import { expect, test, vi } from "vitest";
import { freePort } from "../support/free-port.js";
import { needProgram } from "../support/programs.js";
import { connect, startRedis, startWorker, until } from "../support/redis.js";
import { folderWith, linkflow, linkflowJson, ROOT, startLinkflow } from "../support/running.js";

const LONG = "run rs-link --sweep snr=12,20,inf --errors 4000 --max-frames 1500000";
const SHORT = "run dgc-gsm --sweep snr=0,4 --errors 300";
const local = new Map();
const localPoints = (command) =>
  local.get(command) ?? local.set(command, linkflowJson(command).points).get(command);
async function expectLocalCounts(run, command) {
  const { status, stdout, stderr } = await run.ended;
  expect(status, stderr).toBe(0);
  expect(JSON.parse(stdout).points).toEqual(localPoints(command));
}

const isWorking = async (redis) =>
  Number(await redis.get((await redis.keys("linkflow:*:id"))[0] ?? "none")) > 12 &&
  (await redis.keys("linkflow:*:lock")).length > 0;
const expectNothingLeft = (redis) =>
  vi.waitFor(async () => expect(await redis.keys("*")).toEqual([]), { timeout: 20_000 });

test("three workers, and two runs sharing them, give the local counts and leave nothing", async (context) => {
  const { url } = await startRedis(context);
  const workers = await Promise.all([1, 2, 3].map(() => startWorker(url)));
  const runs = [LONG, SHORT].map((command) => startLinkflow(`${command} --queue ${url} --json`));
  await expectLocalCounts(runs[0], LONG);
  await expectLocalCounts(runs[1], SHORT);
  expect(workers.map(({ output }) => output.stderr.match(/Joined run/g).length)).toEqual([2, 2, 2]);
  await expectNothingLeft(connect(url));
});

test("a worker is killed mid-chunk, and another joins", async (context) => {
  const { url } = await startRedis(context);
  const [worker, redis] = [await startWorker(url), connect(url)];
  const run = startLinkflow(`${LONG} --queue ${url} --json`);
  await until(() => isWorking(redis));
  worker.child.kill("SIGKILL");
  await startWorker(url);
  await expectLocalCounts(run, LONG);
  await expectNothingLeft(redis);
});

test("chunks are delivered twice", async (context) => {
  const { url } = await startRedis(context);
  const [redis, listener] = [connect(url), connect(url)];
  const seen = new Map();
  listener.on("pmessage", (_, channel, text) => {
    const { kind, parcel } = JSON.parse(text || "{}");
    if (kind === "done" && seen.set(parcel, (seen.get(parcel) ?? 0) + 1).get(parcel) === 1)
      void redis.publish(channel, text);
  });
  await listener.psubscribe("linkflow/*");
  const run = startLinkflow(`${SHORT} --queue ${url} --json`);
  const [key] = await until(async () => (await redis.keys("linkflow:*:parcel-0")).map((found) => [found])[0]);
  const queue = new Queue(key.split(":")[1], { connection: redis, prefix: "linkflow" });
  const { data } = await queue.getJob("parcel-0");
  expect(JSON.stringify(data)).not.toMatch(/function|=>/);
  await queue.add("chunks", data, { removeOnComplete: true });
  await startWorker(url);
  await expectLocalCounts(run, SHORT);
  expect(seen.get("parcel-0")).toBe(2);
});

test("Redis is restarted and forgets everything", async (context) => {
  const { url, restart } = await startRedis(context);
  await startWorker(url);
  const [run, redis] = [startLinkflow(`${LONG} --queue ${url} --json`), connect(url)];
  await until(() => isWorking(redis));
  await restart();
  await expectLocalCounts(run, LONG);
  await expectNothingLeft(redis);
});

test("the coordinator is cancelled, killed and resumed", async (context) => {
  const [{ url }, folder] = [await startRedis(context), folderWith()];
  await startWorker(url);
  const [command, redis] = [`${LONG} --queue ${url} --out r.json --json`, connect(url)];
  const cancelled = startLinkflow(command, folder);
  await until(() => isWorking(redis));
  cancelled.child.kill("SIGINT");
  expect((await cancelled.ended).status).toBe(130);
  await expectNothingLeft(redis);

  const killed = startLinkflow(command, folder);
  await until(
    async () => (await redis.keys("linkflow:*:lock")).length > 0 && existsSync(join(folder, "r.json.lock")),
  );
  killed.child.kill("SIGKILL");
  await killed.ended;
  await expectLocalCounts(startLinkflow(command, folder), LONG);
  await expectNothingLeft(redis);
});

test("no Redis, no worker, a missing plugin and another release each get a clear message", async (context) => {
  const { url } = await startRedis(context);
  expect(linkflow(`${SHORT} --queue redis://127.0.0.1:${await freePort()}`)).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/^cannot use Redis at .*ECONNREFUSED/),
  });
  expect(linkflow(`${SHORT} --queue ${url} --queue-wait 1`)).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("has no worker"),
  });

  const worker = await startWorker(url);
  const folder = folderWith({
    "g.json": {
      extends: "uncoded-link",
      blocks: { mine: { type: "burst", probability: 0.5 } },
      wires: ["detect -> mine -> total.received"],
    },
  });
  const plugin = `--plugin ${join(ROOT, "test/samples/burst-plugin.ts")}`;
  const run = startLinkflow(`run g.json --set snr=inf ${plugin} --queue ${url}`, folder);
  await until(() => run.output.stderr.includes("lacks the type burst"));
  await startWorker(url, plugin);
  expect((await run.ended).status).toBe(0);

  await connect(url).publish("linkflow/0/", JSON.stringify({ run: "older", release: "0.0.1" }));
  await until(() => /the worker has release .* and the run 0\.0\.1/.test(worker.output.stderr));
});

test("TLS and a password work for a study, and the password is never shown", async (context) => {
  const folder = folderWith({
    "s.json": {
      title: "t",
      graph: "dgc-gsm",
      sweep: { snr: "0,4" },
      stop: { errors: 300 },
      curves: [{ label: "a" }],
    },
  });
  const [key, certificate] = ["key.pem", "cert.pem"].map((name) => join(folder, name));
  const request = `req -x509 -newkey rsa:2048 -nodes -days 1 -subj /CN=127.0.0.1 -addext subjectAltName=IP:127.0.0.1 -keyout ${key} -out ${certificate}`;
  execFileSync(needProgram(context, "openssl"), request.split(" "), { stdio: "ignore" });
  const tls = (port) => [
    "--port",
    0,
    "--tls-port",
    port,
    "--tls-cert-file",
    certificate,
    "--tls-key-file",
    key,
    "--tls-auth-clients",
    "no",
    "--requirepass",
    "s3cret@word",
  ];
  const { port } = await startRedis(context, tls);
  const env = { NODE_EXTRA_CA_CERTS: certificate, LINKFLOW_DEBUG: "1" };

  const worker = await startWorker(`rediss://127.0.0.1:${port}`, "", folder, {
    ...env,
    LINKFLOW_QUEUE_PASSWORD: "s3cret@word",
  });
  const study = (password) =>
    startLinkflow(
      `study s.json --queue rediss://:${password}@127.0.0.1:${port} --out r.json --json`,
      folder,
      env,
    );
  const refused = await study("s3cretwrong").ended;
  expect([refused.status, refused.stderr]).toEqual([1, expect.stringContaining("WRONGPASS")]);
  const run = study("s3cret%40word");
  await expectLocalCounts(run, SHORT);
  expect(
    JSON.stringify([refused, run.output, worker.output, readFileSync(join(folder, "r.json"), "utf8")]),
  ).not.toContain("s3cret");
});
