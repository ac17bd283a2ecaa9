// The entry point of a worker thread. Piscina awaits the default export, then calls it with each chunk.
import { Piscina } from "piscina";
import { finish } from "../../math/steps.js";
import { Catalog } from "../block/catalog.js";
import { importPlugin } from "../block/plugin-loader.js";
import { type Chunk, type ChunkOutcome, chunkRunner, type Job } from "./chunk-runner.js";

async function start({
  job,
  moduleUrls,
}: {
  job: Job;
  moduleUrls: string[];
}): Promise<(chunk: Chunk) => ChunkOutcome> {
  const plugins = await Promise.all(moduleUrls.map(importPlugin));
  const run = chunkRunner(new Catalog(plugins), job);
  return (chunk) => finish(run(chunk));
}

export default start(Piscina.workerData);
