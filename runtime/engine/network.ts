import type { Container } from "inversify";
import { map, type Observable, type OperatorFunction, observeOn, queueScheduler, Subject, zip } from "rxjs";
import type { Batch } from "../../math/memory/workspace.js";
import type { Read } from "../graph/demand.js";
import { isWithin } from "../graph/netlist.js";
import type { Plan } from "../graph/plan.js";
import type { PlannedBlock } from "../graph/planned-block.js";
import type { Rounds } from "../graph/rounds.js";
import { placed } from "./block-error.js";
import type { BlockSetup } from "./block-operator.js";
import { type BlockBatch, blockOperator, type PortBatch } from "./block-operator.js";
import { roundsStage } from "./rounds-operator.js";

/** What the networks of one run share. */
export interface Run {
  readonly plan: Plan;
  readonly blocks: readonly PlannedBlock[];
  readonly reads: readonly Read[];
  readonly readPorts: ReadonlySet<string>;
  /** Those that some reader takes whole, and not in phase only. */
  readonly wholePorts: ReadonlySet<string>;
  readonly rounds: readonly Rounds[];
  readonly services: Container;
  /** What makes a block ideal, if it is to be. */
  genieFor(block: PlannedBlock): Pick<BlockSetup, "impairments" | "replacement">;
}

/** Each block calls the next, so after this many in a row a batch waits its turn, and the stack stays shallow. */
const MOST_NESTED_BLOCKS = 100;

/** Blocks as streams. Each output port is an Observable of batches, and each wire a subscription to one. */
export class Network {
  readonly #clock = new Subject<Batch>();
  readonly #ports = new Map<string, Subject<PortBatch>>();
  /** The most blocks between each port and a source. */
  readonly #depths = new Map<string, number>();
  readonly #failures: unknown[] = [];

  /** The run's blocks, or those of one round. Rounds that a flag can end are one operator, with a network for each. */
  constructor(
    run: Run,
    readonly round?: string,
  ) {
    const { plan, services, readPorts, wholePorts } = run;
    const inner = run.rounds.filter(({ id }) => !round || id.startsWith(`${round}.`));
    const connected = new Set<Rounds>();
    for (const block of run.blocks.filter(({ id }) => !round || isWithin(id, round))) {
      const { id, sources, outputs } = block;
      const rounds = inner.find((each) => each.indexOf(id) >= 0);
      if (!rounds) {
        const isRead = (output: string): boolean => readPorts.has(`${id}.${output}`);
        const isReadInPhaseOnly = (output: string): boolean => !wholePorts.has(`${id}.${output}`);
        const operator = blockOperator(
          { ...block, inputs: [...sources.keys()], isRead, isReadInPhaseOnly, ...run.genieFor(block) },
          services,
        );
        const outputIds = [...outputs.keys()].map((name) => `${id}.${name}`);
        this.#connect([...sources.values()], operator, outputIds, (error) =>
          placed(error, plan.placeOf(id), id),
        );
      } else if (!connected.has(rounds)) {
        connected.add(rounds);
        const stage = roundsStage(rounds, run.reads, plan, services, (each) => new Network(run, each));
        this.#connect(stage.inputs, stage.operator, stage.outputs, (error) => error);
      }
    }
  }

  /** The batches of an output port. A probe is one more subscriber. */
  port(portId: string): Subject<PortBatch> {
    return (
      this.#ports.get(portId) ?? (this.#ports.set(portId, new Subject()).get(portId) as Subject<PortBatch>)
    );
  }

  /** The batches of several ports, together. With no ports, it emits for each batch all the same. */
  ports(portIds: readonly string[]): Observable<BlockBatch> {
    if (portIds.length === 0) return this.#clock.pipe(map((frames) => ({ frames, ports: [] })));
    if (portIds.length === 1)
      return this.port(portIds[0]).pipe(map((batch) => ({ frames: batch, ports: [batch] })));
    return zip(portIds.map((id) => this.port(id))).pipe(map((ports) => ({ frames: ports[0], ports })));
  }

  /** Drives the sources. The batch has passed through every block when this returns; it throws what any block throws. */
  tick(batch: Batch): void {
    if (!this.hasFailed) this.#clock.next(batch);
    if (this.hasFailed) throw this.#failures[0];
  }

  /** A block that has thrown has ended its streams, so the network is of no more use. */
  get hasFailed(): boolean {
    return this.#failures.length > 0;
  }

  #connect(
    inputIds: readonly string[],
    operator: OperatorFunction<BlockBatch, BlockBatch>,
    outputIds: readonly string[],
    explain: (error: unknown) => unknown,
  ): void {
    const [inputs, outputs] = [this.ports(inputIds), outputIds.map((id) => this.port(id))];
    const depth = Math.max(0, ...inputIds.map((id) => (this.#depths.get(id) ?? 0) + 1));
    for (const id of outputIds) this.#depths.set(id, depth);
    // A round must finish before its operator goes on, so it cannot wait in the queue.
    const isDeep = !this.round && depth > 0 && depth % MOST_NESTED_BLOCKS === 0;
    (isDeep ? inputs.pipe(observeOn(queueScheduler)) : inputs).pipe(operator).subscribe({
      next: ({ ports }) => {
        for (let i = 0; i < outputs.length; i++) outputs[i].next(ports[i]);
      },
      error: (error) => this.#failures.push(explain(error)),
    });
  }
}
