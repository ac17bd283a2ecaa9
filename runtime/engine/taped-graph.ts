import type { Tape } from "../../math/random/tape.js";
import type { Plan } from "../graph/plan.js";
import type { PortBatch } from "./block-operator.js";
import { Pipeline, type PipelineOptions } from "./pipeline.js";

/** Is given each frame's slot on the tape, its slot in the watched ports' batches, and its number in the pipeline. */
export type TapedVisitor = (slot: number, ports: readonly PortBatch[], at: number, frame: number) => void;

export interface TapedOptions extends Omit<PipelineOptions, "batchSize" | "kernels"> {
  readonly tape: Tape;
  /** True if some block reads its frame's index, as a recording does. Each row then runs alone, under an index of its own. */
  readonly readsIndex?: boolean;
}

/** A pipeline that runs the rows of a tape. */
export class TapedGraph {
  readonly pipeline: Pipeline;
  #visit?: TapedVisitor;
  /** The number of the frame in the tape's slot 0. */
  #start = 0;

  constructor(
    plan: Plan,
    readonly options: TapedOptions,
  ) {
    this.pipeline = new Pipeline(plan, {
      ...options,
      batchSize: options.readsIndex ? 1 : options.tape.capacity,
    });
    this.pipeline.ports(options.watched).subscribe(({ frames: { first, count }, ports }) => {
      for (let at = 0; at < count; at++) this.#visit?.(first + at - this.#start, ports, at, first + at);
    });
  }

  /** Runs the first `count` rows, as the frames from `first` on. */
  run(count: number, visit: TapedVisitor, first = 0): void {
    const { tape, readsIndex } = this.options;
    this.#visit = visit;
    if (!readsIndex) this.#runFrom(first, first, count);
    else
      for (let slot = 0; slot < count; slot++)
        this.#runFrom(tape.frameIndexIn(slot) - slot, tape.frameIndexIn(slot), 1);
  }

  #runFrom(start: number, first: number, count: number): void {
    this.#start = start;
    this.options.tape.startAt(start);
    this.pipeline.run(first, count);
  }
}
