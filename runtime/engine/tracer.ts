import type { MixtureWeights } from "../../math/rare/mixture.js";
import { finish } from "../../math/steps.js";
import { type ErrorsShape, type Shape, type StatisticShape, WordShape } from "../block/shapes.js";
import type { Graph } from "../graph/graph.js";
import { isWithin } from "../graph/netlist.js";
import type { Plan } from "../graph/plan.js";
import type { Rounds } from "../graph/rounds.js";
import { isDecoder } from "../graph/stages.js";
import { significant } from "../text/numbers.js";
import type { DecoderFault, FrameValues } from "./blame.js";
import { Blame } from "./blame.js";
import type { PortBatch } from "./block-operator.js";
import { DrawnFrames, type FrameDraw, type Replay } from "./drawn-frames.js";
import { copyOut, type Frame, readRange } from "./frame.js";
import type { Sampling } from "./sampling.js";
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
  /** The errors that this block made itself, and did not inherit. A detector's are against the word that was sent to it. */
  readonly made: readonly number[];
  /** True in a round that the frame did not reach, where the port keeps the value of the frame's last round. */
  readonly isSkipped?: boolean;
}

export interface TracedFrame {
  readonly seed: number;
  readonly index: number;
  /** Under --rare: the number of plain frames that this one counts for. */
  readonly weight?: number;
  readonly ports: readonly TracedPort[];
  /** Where its errors began and what became of them. It is told only when every port is traced. */
  readonly story: readonly string[];
  /** Likewise: the decoders that failed or miscorrected. */
  readonly faults: readonly { block: string; fault: DecoderFault }[];
  readonly counters: readonly { name: string; shape: ErrorsShape; bitErrors: number; symbolErrors: number }[];
  /** What this frame adds to each rate, mean and ratio: `value` to its numerator, and `weight` to its denominator. */
  readonly statistics: readonly { name: string; shape: StatisticShape; value: number; weight: number }[];
  /** How many of each block's rounds were run, where a flag can end them. */
  readonly rounds: readonly { name: string; run: number; of: number }[];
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
  /** Under --rare: how the frames are drawn. */
  readonly sampling?: Sampling;
  /** Under importance sampling: the weights of its proposal. */
  readonly law?: MixtureWeights;
  readonly #references: ReadonlyMap<string, string>;
  readonly #rounds: readonly Rounds[];
  readonly #plan: Plan;
  readonly #seed: number;
  readonly #blame: Blame;
  readonly #isWhole: boolean;

  /** With no probes, every port in use is traced. */
  constructor(graph: Graph, { probes = [], ...draw }: FrameDraw & { probes?: readonly string[] } = {}) {
    const [{ plan }, { seed }] = [graph, readRange(draw)];
    const drawn = finish(DrawnFrames.of(graph, draw));
    [this.sampling, this.law] = [drawn.sampling, drawn.sampling?.law];
    this.#plan = plan;
    this.#seed = seed;
    this.probes =
      probes.length > 0 ? [...new Set(probes.map((probe) => plan.resolvePort(probe)))] : plan.portsInUse();
    this.#references = plan.references;
    const blocks = plan.blocksFeeding([...this.probes, ...plan.counters.map(({ port }) => port)]);
    this.#rounds = plan.rounds.filter((rounds) => blocks.some(({ id }) => rounds.indexOf(id) >= 0));
    [this.#blame, this.#isWhole] = [new Blame(plan), probes.length === 0];
    const judged = [
      ...this.probes,
      ...this.probes.flatMap((port) => this.#blame.portsFor(port)),
      ...(this.#isWhole ? this.#blame.storyPorts : []),
    ];
    const watched = [
      ...judged,
      ...this.#references.values(),
      ...plan.counters.map(({ port }) => port),
      ...this.#rounds.flatMap(({ flags }) => flags),
    ];
    this.#actual = drawn.replay({ watched });
    this.#noiseless = drawn.replayIn(plan, { watched: judged, bindings: NOISELESS, runsAllRounds: true });
  }

  trace(index: number): TracedFrame {
    const replayed = this.#actual(index);
    const [actual, noiseless] = [replayed, this.#noiseless(index)].map(
      ({ batches }) =>
        (port: string): Frame => ({ ...copyOut(batches.get(port) as PortBatch, 0, this.#seed), index }),
    );

    const unreached: string[] = [];
    const isSkipped = (id: string): boolean => unreached.some((round) => isWithin(id, round));
    const rounds = this.#rounds.flatMap(({ id, ids, flags }) => {
      if (isSkipped(id)) return [];
      const run = flags.findIndex((flag) => (actual(flag).data as Uint16Array)[0] > 0) + 1 || ids.length;
      unreached.push(...ids.slice(run));
      return [{ name: id, run, of: ids.length }];
    });

    const expectedAt = (port: string): Uint16Array => {
      const reference = this.#references.get(port);
      return (reference ? actual(reference) : noiseless(port)).data as Uint16Array;
    };
    const values: FrameValues = {
      dataOf: (port) => (isSkipped(port) ? [] : (actual(port).data as Uint16Array)),
      wrongIn: (port) => {
        if (isSkipped(port) && !this.#references.has(port)) return [];
        const [word, expected] = [actual(port).data as Uint16Array, expectedAt(port)];
        return [...expected.keys()].filter((i) => expected[i] !== word[i]);
      },
    };
    const ports = this.probes.map((port): TracedPort => {
      const frame = actual(port);
      const { type } = this.#plan.blockOf(port).definition;
      if (isSkipped(port) && !this.#references.has(port))
        return { port, type, frame, wrong: [], made: [], isSkipped: true };
      if (!((frame.shape as Shape) instanceof WordShape)) return { port, type, frame, wrong: [], made: [] };
      return {
        port,
        type,
        frame,
        expected: expectedAt(port),
        wrong: values.wrongIn(port),
        made: this.#blame.madeAt(port, values),
      };
    });
    const decoders = this.#isWhole
      ? this.#plan.blocksInUse().filter((block) => isDecoder(this.#plan, block))
      : [];
    const faults = decoders.flatMap((block) =>
      [this.#blame.faultOf(block, values) ?? []].flat().map((fault) => ({ block: block.id, fault })),
    );
    const story = this.#isWhole ? this.#blame.story(values) : [];
    const counters = this.#plan.counters.flatMap(({ name, port, shape }) => {
      const [bitErrors, symbolErrors] = actual(port).data as Uint32Array;
      return shape.kind === "errors" ? [{ name, shape, bitErrors, symbolErrors }] : [];
    });
    const statistics = this.#plan.counters.flatMap(({ name, port, shape }) => {
      const [value, weight] = actual(port).data as Float64Array;
      return shape.kind === "statistic" ? [{ name, shape, value, weight }] : [];
    });
    return {
      seed: this.#seed,
      index,
      weight: replayed.weight,
      story,
      faults,
      ports,
      counters,
      statistics,
      rounds,
    };
  }
}

/** A line for each rate, mean, ratio and block of rounds: what became of it in this frame. */
export function outcomeLines({ statistics, rounds, weight }: TracedFrame): string[] {
  return [
    ...(weight === undefined
      ? []
      : [
          `weight: ${significant(weight)}, which is what this frame counts for, since it was drawn under --rare`,
        ]),
    ...rounds.map(({ name, run, of }) => `${name}: ran ${run} of ${of} rounds`),
    ...statistics.map(({ name, shape, value, weight }) => `${name}: ${termsText(shape, value, weight)}`),
  ];
}

export function termsText({ name: { form } }: StatisticShape, value: number, weight: number): string {
  if (form === "rate") return value ? "RAISED" : "not raised";
  return form === "ratio" ? `${significant(value)} over ${significant(weight)}` : significant(value);
}
