import { Container } from "inversify";
import { generate, type Observable, tap } from "rxjs";
import type { Kernels } from "../../math/compiled/kernels.js";
import { frameBytes } from "../../math/memory/frame-buffer.js";
import { type Batch, type BatchWork, Workspace } from "../../math/memory/workspace.js";
import { sum } from "../../math/sequences.js";
import type { Plan, PlannedBlock } from "../graph/plan.js";
import { createStage, type Monitor, type Terminal } from "./stage.js";

export interface PipelineOptions {
  readonly seed: number;
  /** The output ports to compute. Blocks that do not lead to one are left out. */
  readonly watched: readonly string[];
  /** Frames per emission. It changes no result. */
  readonly batchSize?: number;
  /** An empty instance to build in, in place of a new one. */
  readonly kernels?: Kernels;
  /** Leaves out noise and every other impairment. */
  readonly ideal?: boolean;
  /** Is told how long each block took over each batch. */
  readonly onTime?: (blockId: string, seconds: number) => void;
  readonly monitor?: Monitor;
}

/** A batch this large stays in the second-level cache while it passes through every block. */
const BATCH_BYTES = 384 * 1024;
const MOST_FRAMES_IN_BATCH = 256;
const WORKSPACE_BYTES = 2 ** 29;

/** A plan, built: each port has its buffer, and each block is an RxJS operator over batches. */
export class Pipeline {
  readonly #container = new Container({ defaultScope: "Singleton" });
  readonly #stages: BatchWork[];

  constructor(
    plan: Plan,
    { seed, watched, batchSize, kernels, ideal = false, onTime, monitor }: PipelineOptions,
  ) {
    const blocks = plan.blocksFeeding(watched);
    const read = new Set([...watched, ...blocks.flatMap(({ sources }) => [...sources.values()])]);
    const bytesOf = (ports: Iterable<string>): number =>
      sum([...ports].map((id) => frameBytes(plan.shapeOf(id).layout)));
    const preferred = batchSize ?? Math.min(MOST_FRAMES_IN_BATCH, BATCH_BYTES / bytesOf(read));
    const capacity = Math.max(
      1,
      Math.floor(Math.min(preferred, WORKSPACE_BYTES / bytesOf(blocks.flatMap(outputIds)))),
    );

    this.#container.bind(Workspace).toConstantValue(new Workspace(capacity, kernels));
    for (const id of blocks.flatMap(outputIds)) {
      const shape = ideal ? plan.shapeOf(id).noiseless : plan.shapeOf(id);
      this.#container.bind<Terminal>(id).toResolvedValue(
        (workspace: Workspace) => ({
          shape,
          buffer: workspace.frames(shape.layout, capacity, !read.has(id)),
          isRead: read.has(id),
        }),
        [Workspace],
      );
    }
    this.#stages = blocks.map((block) => {
      const outputs = [...block.outputs.keys()].map((name) => [name, `${block.id}.${name}`]);
      const terminals = new Map([...block.sources, ...outputs].map(([name, id]) => [name, this.terminal(id)]));
      const work = createStage({
        ...block,
        terminals,
        workspace: this.#container.get(Workspace),
        seed,
        ideal,
        monitor,
      });
      return onTime ? timed(work, (seconds) => onTime(block.id, seconds)) : work;
    });
  }

  get capacity(): number {
    return this.#container.get(Workspace).capacity;
  }

  /** An output port. Its buffer holds the batch last emitted, until the next one. */
  terminal(portId: string): Terminal {
    return this.#container.get(portId);
  }

  /** Streams frames `first` to `first + count − 1` through every block, synchronously. */
  run(first: number, count: number): Observable<Batch> {
    const [end, { capacity }] = [first + count, this.#container.get(Workspace)];
    const batches = generate({
      initialState: first,
      condition: (start) => start < end,
      iterate: (start) => start + capacity,
      resultSelector: (start: number): Batch => ({ first: start, count: Math.min(capacity, end - start) }),
    });
    return this.#stages.reduce((stream, work) => stream.pipe(tap(work)), batches);
  }

  /** Runs to the end, and throws what any block throws. */
  runNow(first: number, count: number, onBatch?: BatchWork): void {
    const failures: unknown[] = [];
    this.run(first, count)
      .pipe(tap(onBatch))
      .subscribe({ error: (error) => failures.push(error) });
    if (failures.length > 0) throw failures[0];
  }
}

function timed(work: BatchWork, report: (seconds: number) => void): BatchWork {
  return (batch) => {
    const started = performance.now();
    work(batch);
    report((performance.now() - started) / 1000);
  };
}

function outputIds({ id, outputs }: PlannedBlock): string[] {
  return [...outputs.keys()].map((name) => `${id}.${name}`);
}
