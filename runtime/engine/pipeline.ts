import type { Container } from "inversify";
import { map, type Observable, type OperatorFunction, observeOn, queueScheduler, Subject, zip } from "rxjs";
import type { Kernels } from "../../math/compiled/kernels.js";
import { frameBytes } from "../../math/memory/layout.js";
import { type Batch, Workspace } from "../../math/memory/workspace.js";
import { sum } from "../../math/sequences.js";
import type { Kind } from "../block/shapes.js";
import { splitPortId } from "../graph/netlist.js";
import type { Plan, PlannedBlock } from "../graph/plan.js";
import { type BlockBatch, blockOperator, type PortBatch } from "./block-operator.js";
import { type Bindings, servicesFor } from "./services.js";

export interface PipelineOptions {
  readonly seed: number;
  /** The output ports to compute. Blocks that do not lead to one are left out. */
  readonly watched: readonly string[];
  /** Frames per emission. It changes no result. */
  readonly batchSize?: number;
  /** An empty instance to build in, in place of a new one. */
  readonly kernels?: Kernels;
  /** What makes this other than a plain run. */
  readonly bindings?: Bindings;
}

/** A batch this large stays in the second-level cache while it passes through every block. */
const BATCH_BYTES = 384 * 1024;
const MOST_FRAMES_IN_BATCH = 256;
const WORKSPACE_BYTES = 2 ** 29;
/** Each block calls the next, so after this many in a row a batch waits its turn, and the stack stays shallow. */
const MOST_NESTED_BLOCKS = 100;

/**
 * A plan as streams. Each output port is an Observable of batches, and each wire a subscription to one.
 * A clock drives the sources, and a batch has passed through every block when the clock's emission returns.
 */
export class Pipeline {
  readonly capacity: number;
  readonly services: Container;
  readonly #clock = new Subject<Batch>();
  readonly #ports = new Map<string, Subject<PortBatch>>();
  /** The most blocks between each block and a source. */
  readonly #depths = new Map<string, number>();
  readonly #failures: unknown[] = [];

  constructor(plan: Plan, { seed, watched, batchSize, kernels, bindings = [] }: PipelineOptions) {
    const blocks = plan.blocksFeeding(watched);
    const read = new Set([...watched, ...blocks.flatMap(({ sources }) => [...sources.values()])]);
    const bytesOf = (ports: Iterable<string>): number =>
      sum([...ports].map((id) => frameBytes(plan.shapeOf(id).layout)));
    const preferred = batchSize ?? Math.min(MOST_FRAMES_IN_BATCH, BATCH_BYTES / bytesOf(read));
    this.capacity = Math.max(
      1,
      Math.floor(Math.min(preferred, WORKSPACE_BYTES / bytesOf(blocks.flatMap(outputIds)))),
    );

    const ofPlugins = plan.netlist.scope.catalog.servicePlugins.flatMap(({ modules }) => modules);
    this.services = servicesFor(() => new Workspace(this.capacity, kernels), seed, [...ofPlugins, ...bindings]);
    for (const block of blocks) {
      const isRead = (output: string): boolean => read.has(`${block.id}.${output}`);
      const operator = blockOperator({ ...block, inputs: [...block.sources.keys()], isRead }, this.services);
      this.#connect(block, this.ports([...block.sources.values()]), operator);
    }
  }

  /** The batches of an output port. A probe is one more subscriber. */
  port<K extends Kind = Kind>(portId: string): Observable<PortBatch<K>> {
    return this.#ports.get(portId) as Observable<PortBatch> as Observable<PortBatch<K>>;
  }

  /** The batches of several ports, together. With no ports, it emits for each batch all the same. */
  ports(portIds: readonly string[]): Observable<BlockBatch> {
    if (portIds.length === 0) return this.#clock.pipe(map((frames) => ({ frames, ports: [] })));
    if (portIds.length === 1)
      return this.port(portIds[0]).pipe(map((batch) => ({ frames: batch, ports: [batch] })));
    return zip(portIds.map((id) => this.port(id))).pipe(map((ports) => ({ frames: ports[0], ports })));
  }

  /** Sends frames `first` to `first + count − 1` through every block, and throws what any block throws. */
  run(first: number, count: number): void {
    for (let start = first; start < first + count && !this.hasFailed; start += this.capacity)
      this.#clock.next({ first: start, count: Math.min(this.capacity, first + count - start) });
    if (this.hasFailed) throw this.#failures[0];
  }

  /** Runs one batch, and returns what the ports then hold. */
  batchAt(portIds: readonly string[], first: number, count: number): Map<string, PortBatch> {
    const batches = new Map<string, PortBatch>();
    const probes = portIds.map((id) => this.port(id).subscribe((batch) => batches.set(id, batch)));
    try {
      this.run(first, Math.min(count, this.capacity));
    } finally {
      for (const probe of probes) probe.unsubscribe();
    }
    return batches;
  }

  /** A block that has thrown has ended its streams, so the pipeline is of no more use. */
  get hasFailed(): boolean {
    return this.#failures.length > 0;
  }

  #connect(
    block: PlannedBlock,
    inputs: Observable<BlockBatch>,
    operator: OperatorFunction<BlockBatch, BlockBatch>,
  ): void {
    const outputs = outputIds(block).map(
      (id) => this.#ports.set(id, new Subject()).get(id) as Subject<PortBatch>,
    );
    const depth = Math.max(
      0,
      ...[...block.sources.values()].map((id) => (this.#depths.get(splitPortId(id)[0]) ?? 0) + 1),
    );
    this.#depths.set(block.id, depth);
    const isDeep = depth > 0 && depth % MOST_NESTED_BLOCKS === 0;
    (isDeep ? inputs.pipe(observeOn(queueScheduler)) : inputs).pipe(operator).subscribe({
      next: ({ ports }) => {
        for (let i = 0; i < outputs.length; i++) outputs[i].next(ports[i]);
      },
      error: (error) => this.#failures.push(error),
    });
  }
}

function outputIds({ id, outputs }: PlannedBlock): string[] {
  return [...outputs.keys()].map((name) => `${id}.${name}`);
}
