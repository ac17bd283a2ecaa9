import type { Container } from "inversify";
import type { Observable } from "rxjs";
import { Impairments, NoImpairments } from "../../math/channel/impairments.js";
import type { Kernels } from "../../math/compiled/kernels.js";
import { lazy } from "../../math/lazy.js";
import { frameBytes } from "../../math/memory/layout.js";
import type { BatchWork, FrameBuffer } from "../../math/memory/workspace.js";
import { Workspace } from "../../math/memory/workspace.js";
import type { Tape } from "../../math/random/tape.js";
import { ImportanceSampler } from "../../math/rare/importance-sampler.js";
import type { MixtureWeights } from "../../math/rare/mixture.js";
import { sum } from "../../math/sequences.js";
import type { Kind } from "../block/shapes.js";
import type { Plan } from "../graph/plan.js";
import type { PlannedBlock } from "../graph/planned-block.js";
import type { BlockBatch, PortBatch } from "./block-operator.js";
import type { Run } from "./network.js";
import { Network } from "./network.js";
import { samplerModule } from "./sampler-module.js";
import { type Bindings, NOISELESS, servicesFor } from "./services.js";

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
  /** For importance sampling: the weights of the proposal that frames are drawn from. */
  readonly law?: MixtureWeights;
  /** For annealing: where the random numbers are read from. */
  readonly tape?: Tape;
  /** For the noiseless reference, which must have a value for every round that the real frame ran. */
  readonly runsAllRounds?: boolean;
}

/** A batch this large stays in the second-level cache while it passes through every block. */
const BATCH_BYTES = 384 * 1024;
const MOST_FRAMES_IN_BATCH = 256;
/** Some kernels take this many frames at once. */
const LANES = 4;
const MOST_BYTES_ASKED_FOR = 2 ** 25;
const WORKSPACE_BYTES = 2 ** 29;
/** Handing on a batch has a fixed cost, so in a large graph each port gets this much, though it leaves the cache. */
const BYTES_FOR_PORT = 32 * 1024;

/** A plan as streams, with its memory and services. A clock drives the sources. */
export class Pipeline {
  readonly capacity: number;
  readonly services: Container;
  readonly #network: Network;
  readonly #sampler = lazy(() =>
    [this.services.get(Impairments)].find((each) => each instanceof ImportanceSampler),
  );

  constructor(
    plan: Plan,
    { seed, watched, batchSize, kernels, bindings = [], law, tape, runsAllRounds }: PipelineOptions,
  ) {
    const rounds = runsAllRounds ? [] : plan.rounds;
    const [blocks, reads] = [plan.blocksFeeding(watched, rounds), plan.readsFor(watched, rounds)];
    const readPorts = new Set(reads.map(({ port }) => port));
    const inPhase = new Set(
      blocks.filter(({ definition, settings }) => definition.ignoresQuadrature?.(settings)).map(({ id }) => id),
    );
    const wholePorts = new Set(reads.filter(({ reader }) => !inPhase.has(reader)).map(({ port }) => port));
    const bytesOf = (ports: readonly string[]): number[] =>
      ports.map((id) => frameBytes(plan.shapeOf(id).layout));
    // Most frames never reach the later rounds.
    const usual = bytesOf([...readPorts].filter((port) => rounds.every((each) => each.indexOf(port) < 1)));
    const fitting = Math.max(BATCH_BYTES, BYTES_FOR_PORT * usual.length) / sum(usual);
    const inLanes = LANES * Math.max(1, Math.round(fitting / LANES));
    const asked = Math.max(
      ...blocks.map(({ definition, settings }) => definition.framesAtOnce?.(settings) ?? 1),
      1,
    );
    const preferred =
      batchSize ??
      Math.max(
        Math.min(MOST_FRAMES_IN_BATCH, sum(usual) < LANES * BATCH_BYTES ? inLanes : fitting),
        Math.min(asked, MOST_BYTES_ASKED_FOR / sum(usual)),
      );
    this.capacity = Math.max(
      1,
      Math.floor(Math.min(preferred, WORKSPACE_BYTES / sum(bytesOf(blocks.flatMap(outputIds))))),
    );

    this.services = servicesFor(() => new Workspace(this.capacity, tape?.kernels ?? kernels, tape), seed, [
      ...pluginBindings(plan),
      ...(law ? [samplerModule(plan, { weights: law })] : []),
      ...bindings,
    ]);
    const genieFor: Run["genieFor"] = (block) => {
      if (!block.ideal || block.definition.idealSettings || this.services.get(Impairments).isNoiseless)
        return {};
      if (block.ideal === "noiseless") return { impairments: new NoImpairments() };
      return { replacement: (buffers) => this.#reference(plan, seed, outputIds(block), buffers, readPorts) };
    };
    this.#network = new Network({
      plan,
      blocks,
      reads,
      readPorts,
      wholePorts,
      rounds,
      services: this.services,
      genieFor,
    });
  }

  /** Work that fills some ports' buffers from the noiseless reference run of the same frames. */
  #reference(
    plan: Plan,
    seed: number,
    ports: readonly string[],
    buffers: readonly FrameBuffer[],
    read: ReadonlySet<string>,
  ): BatchWork {
    const [{ kernels, tape }, watched] = [this.services.get(Workspace), ports.filter((port) => read.has(port))];
    const reference = new Pipeline(plan, {
      seed,
      watched,
      kernels,
      tape,
      batchSize: this.capacity,
      bindings: NOISELESS,
      runsAllRounds: true,
    });
    let start = 0;
    for (const port of watched) {
      const { pointer } = buffers[ports.indexOf(port)];
      reference
        .port(port)
        .subscribe(({ buffer, first, count }) =>
          kernels.moveFrames(buffer.pointer, 0, pointer, first - start, count),
        );
    }
    return ({ first, count }) => {
      start = first;
      reference.run(first, count);
    };
  }

  /** The batches of a watched port. A probe is one more subscriber. */
  port<K extends Kind = Kind>(portId: string): Observable<PortBatch<K>> {
    return this.#network.port(portId) as Observable<PortBatch> as Observable<PortBatch<K>>;
  }

  /** The batches of several ports, together. */
  ports(portIds: readonly string[]): Observable<BlockBatch> {
    return this.#network.ports(portIds);
  }

  /** Sends frames `first` to `first + count − 1` through every block, and throws what any block throws. */
  run(first: number, count: number): void {
    for (let start = first; start < first + count; start += this.capacity)
      this.#network.tick({ first: start, count: Math.min(this.capacity, first + count - start) });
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

  /** p/q of a frame in the last batch, which is 1 unless it was drawn from a proposal. */
  weightOf(frame: number): number {
    return this.#sampler()?.weightOf(frame) ?? 1;
  }

  get hasFailed(): boolean {
    return this.#network.hasFailed;
  }
}

export function pluginBindings(plan: Plan): Bindings {
  return plan.netlist.scope.catalog.servicePlugins.flatMap(({ modules }) => modules);
}

function outputIds({ id, outputs }: PlannedBlock): string[] {
  return [...outputs.keys()].map((name) => `${id}.${name}`);
}
