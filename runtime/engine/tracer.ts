import { type ErrorsShape, type Shape, WordShape } from "../block/shapes.js";
import type { Graph } from "../graph/graph.js";
import type { Plan } from "../graph/plan.js";
import type { PortBatch } from "./block-operator.js";
import { copyOut, type Frame, readRange } from "./frame.js";
import { Pipeline, type PipelineOptions } from "./pipeline.js";
import { NOISELESS } from "./services.js";

export interface TracedPort {
  readonly port: string;
  /** The type of the block that gives it. */
  readonly type: string;
  readonly frame: Frame;
  /** For a word: what it should have been. */
  readonly expected?: Uint16Array;
  /** Where it differs from that, counting from 0. */
  readonly wrong: readonly number[];
}

export interface TracedFrame {
  readonly seed: number;
  readonly index: number;
  readonly ports: readonly TracedPort[];
  readonly counters: readonly { name: string; shape: ErrorsShape; bitErrors: number; symbolErrors: number }[];
}

/** Runs one frame, and returns the function that reads its ports. */
type Replay = (index: number) => (port: string) => Frame;

function replayOf(plan: Plan, options: PipelineOptions): Replay {
  let pipeline = new Pipeline(plan, { ...options, batchSize: 1 });
  return (index) => {
    if (pipeline.hasFailed) pipeline = new Pipeline(plan, { ...options, batchSize: 1 });
    const batches = pipeline.batchAt(options.watched, index, 1);
    return (port) => copyOut(batches.get(port) as PortBatch, 0, options.seed);
  };
}

/**
 * Replays single frames. A word is compared with what a counter holds it against, or else with the same port
 * in the noiseless reference run of the same frame.
 */
export class Tracer {
  readonly #actual: Replay;
  readonly #noiseless: Replay;
  /** The ids of the ports traced. */
  readonly probes: readonly string[];
  readonly #references: ReadonlyMap<string, string>;
  readonly #plan: Plan;
  readonly #seed: number;

  /** With no probes, every port in use is traced. */
  constructor({ plan }: Graph, { probes = [], ...range }: { seed?: number; probes?: readonly string[] } = {}) {
    const { seed } = readRange(range);
    this.#plan = plan;
    this.#seed = seed;
    this.probes =
      probes.length > 0 ? [...new Set(probes.map((probe) => plan.resolvePort(probe)))] : plan.portsInUse();
    this.#references = plan.references;
    const watched = [...this.probes, ...this.#references.values(), ...plan.counters.map(({ port }) => port)];
    this.#actual = replayOf(plan, { seed, watched });
    this.#noiseless = replayOf(plan, { seed, watched: this.probes, bindings: NOISELESS });
  }

  trace(index: number): TracedFrame {
    const [actual, noiseless] = [this.#actual(index), this.#noiseless(index)];

    const ports = this.probes.map((port): TracedPort => {
      const frame = actual(port);
      const { type } = this.#plan.blockOf(port).definition;
      if (!((frame.shape as Shape) instanceof WordShape)) return { port, type, frame, wrong: [] };
      const reference = this.#references.get(port);
      const expected = (reference ? actual(reference) : noiseless(port)).data as Uint16Array;
      const wrong = [...expected.keys()].filter((i) => expected[i] !== (frame.data as Uint16Array)[i]);
      return { port, type, frame, expected, wrong };
    });
    const counters = this.#plan.counters.map(({ name, port, shape }) => {
      const [bitErrors, symbolErrors] = actual(port).data as Uint32Array;
      return { name, shape, bitErrors, symbolErrors };
    });
    return { seed: this.#seed, index, ports, counters };
  }
}
