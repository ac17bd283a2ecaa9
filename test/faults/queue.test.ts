import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { Queue } from "bullmq";
import { expect, test } from "vitest";
import { FLIPPED, flipper, IMPORT } from "../support/faults.js";
import { connect, startRedis, startWorker, until } from "../support/redis.js";
import { folderWith, linkflow, linkflowJson, startLinkflow } from "../support/running.js";

const RUN = "run rs-link --set snr=8 --queue-wait 4 --json --queue";
const failure = (status, why) => ({ status, stderr: expect.stringMatching(why) });
const commandsServed = async (redis) =>
  Number(/total_commands_processed:(\d+)/.exec(await redis.info("stats"))[1]);

test("a full Redis is named as the cause, and is not hammered", async (context) => {
  const { url } = await startRedis(context);
  const redis = connect(url);
  await startWorker(url);
  await redis.config("SET", "maxmemory", 1);
  const before = await commandsServed(redis);
  expect(await startLinkflow(`${RUN} ${url}`).ended).toMatchObject(failure(1, /OOM.*raise maxmemory.*Gave up/));
  expect((await commandsServed(redis)) - before).toBeLessThan(500);
});

test("a user without our keys or channels is told the rights, and those rights are enough", async (context) => {
  const { url, port } = await startRedis(context);
  const redis = connect(url);
  const as = async (name, rights) => {
    await redis.acl("SETUSER", name, "on", ">pw", "resetchannels", ...rights.split(" "));
    return `redis://${name}:pw@127.0.0.1:${port}`;
  };
  let advice = "";
  for (const address of [
    await as("keyless", "~other:* &* +@all"),
    await as("deaf", "~* +@all"),
    await as("mute", "~* &* +@all -subscribe"),
  ]) {
    for (const line of [`${RUN} ${address}`, `worker --queue ${address}`]) {
      const ended = await startLinkflow(line).ended;
      expect(ended).toMatchObject(failure(1, /NOPERM.*the rights/));
      [, advice] = /the rights (.*)/.exec(ended.stderr);
    }
  }
  const address = await as("advised", advice);
  await startWorker(address);
  expect((await startLinkflow(`${RUN} ${address}`).ended).status).toBe(0);
});

test("?db=2 is database 2, and a worker in another is not waited for without end", async (context) => {
  const { url } = await startRedis(context);
  await startWorker(`${url}?db=2`);
  expect((await startLinkflow(`${RUN} ${url}/2`).ended).status).toBe(0);
  expect(await startLinkflow(`${RUN} ${url}`).ended).toMatchObject(failure(1, /no worker.*the same database/));
});

test("too many threads, and a % in the password, are refused at once", () => {
  expect(linkflow("worker --queue redis://127.0.0.1:1 --workers 300")).toMatchObject(
    failure(2, /workers cannot be 300/),
  );
  expect(linkflow(`${RUN} redis://:50%off@127.0.0.1:1`)).toMatchObject(failure(2, /write it as %25/));
});

test("a worker whose plugin differs takes no work", async (context) => {
  const { url } = await startRedis(context);
  const plugin = (flips) => flipper(`${IMPORT} const FLIPS = ${flips};`);
  await startWorker(url, "--plugin p.ts", folderWith({ "p.ts": plugin(4) }));
  const run = startLinkflow(
    `run g.json --plugin p.ts --queue ${url} --json`,
    folderWith({ "g.json": FLIPPED, "p.ts": plugin(1) }),
  );
  await until(() => run.output.stderr.includes("the plugin p.ts, or a file that it imports, is not the same"));
  await startWorker(url, "--plugin copy.ts", folderWith({ "copy.ts": plugin(1) }));
  expect(JSON.parse((await run.ended).stdout).points[0].counters.total.ber).toBe(1 / 8);
});

test("data travels with the job, and a worker opens no path that a job names", async (context) => {
  const { url } = await startRedis(context);
  const folder = folderWith({
    "g.json": {
      extends: "uncoded-link",
      variables: { bits: null },
      blocks: { source: { type: "file-source", file: "text.bin", length: 16, bits: null } },
    },
    "text.bin": "some text to send",
  });
  const [line, redis, listener, replies] = ["run g.json --set snr=5", connect(url), connect(url), []];
  const local = linkflowJson(line, folder).points;
  await listener
    .on("pmessage", (_, __, text) => text && replies.push(JSON.parse(text)))
    .psubscribe("linkflow/*");
  const run = startLinkflow(`${line} --queue ${url} --json`, folder);
  const [key] = await until(async () => (await redis.keys("linkflow:*:parcel-0")).map((found) => [found])[0]);
  writeFileSync(join(folder, "text.bin"), "not what the run began with");
  await startWorker(url, "", folderWith());
  expect(JSON.parse((await run.ended).stdout).points).toEqual(local);
  await until(async () => !(await redis.exists(key)));

  const { release, curves, graphs } = linkflowJson(line, folder);
  const job = { curves, graphs, folders: [folder], seed: 1 };
  await listener.subscribe("linkflow/0/bare");
  await new Queue("bare", { connection: redis, prefix: "linkflow" }).add(
    "chunks",
    { job, chunks: [{ curve: 0, values: {}, hash: "", first: 0, count: 1 }] },
    { jobId: "named" },
  );
  await redis.publish("linkflow/0/", JSON.stringify({ run: "bare", release }));
  const { outcomes } = await until(() => replies.find(({ parcel }) => parcel === "named"));
  expect(outcomes[0].failure).toContain("the job does not hold text.bin");
});
