import { findPort } from "../block/port.js";
import { type ErrorsShape, type Shape, WordShape } from "../block/shapes.js";
import type { Graph } from "../graph/graph.js";
import type { Plan } from "../graph/plan.js";
import { copyOut, type Frame, readRange } from "./frame.js";
import { Pipeline } from "./pipeline.js";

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

/**
 * Replays single frames. A word is compared with what a counter holds it against, or else with the same port
 * in the noiseless reference run of the same frame.
 */
export class Tracer {
  readonly #actual: Pipeline;
  readonly #ideal: Pipeline;
  /** The ids of the ports traced. */
  readonly probes: readonly string[];
  readonly #references = new Map<string, string>();
  readonly #plan: Plan;
  readonly #seed: number;

  /** With no probes, every port in use is traced. */
  constructor({ plan }: Graph, { probes = [], ...range }: { seed?: number; probes?: readonly string[] } = {}) {
    const { seed } = readRange(range);
    this.#plan = plan;
    this.#seed = seed;
    this.probes =
      probes.length > 0 ? [...new Set(probes.map((probe) => plan.resolvePort(probe)))] : plan.portsInUse();
    for (const { definition, sources } of plan.blocks) {
      for (const [input, source] of sources) {
        const reference = sources.get(findPort(definition.inputs, input)?.port.reference ?? "");
        if (reference) this.#references.set(source, reference);
      }
    }
    const watched = [...this.probes, ...this.#references.values(), ...plan.counters.map(({ port }) => port)];
    this.#actual = new Pipeline(plan, { seed, watched, batchSize: 1 });
    this.#ideal = new Pipeline(plan, { seed, watched: this.probes, batchSize: 1, ideal: true });
  }

  trace(index: number): TracedFrame {
    this.#actual.runNow(index, 1);
    this.#ideal.runNow(index, 1);
    const read = (pipeline: Pipeline, port: string): Frame =>
      copyOut(pipeline.terminal(port), 0, { seed: this.#seed, index });

    const ports = this.probes.map((port): TracedPort => {
      const frame = read(this.#actual, port);
      const { type } = this.#plan.blockOf(port).definition;
      if (!((frame.shape as Shape) instanceof WordShape)) return { port, type, frame, wrong: [] };
      const reference = this.#references.get(port);
      const expected = (reference ? read(this.#actual, reference) : read(this.#ideal, port))
        .data as Uint16Array;
      const wrong = [...expected.keys()].filter((i) => expected[i] !== (frame.data as Uint16Array)[i]);
      return { port, type, frame, expected, wrong };
    });
    const counters = this.#plan.counters.map(({ name, port, shape }) => {
      const [bitErrors, symbolErrors] = read(this.#actual, port).data as Uint32Array;
      return { name, shape, bitErrors, symbolErrors };
    });
    return { seed: this.#seed, index, ports, counters };
  }
}
