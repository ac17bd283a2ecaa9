import { findPort } from "../block/port.js";
import { ErrorsShape, ReceivedShape, type Shape, type SnrConvention, StatisticShape } from "../block/shapes.js";
import { fail, type Place } from "../input-error.js";
import { suggest } from "../text/phrases.js";
import { type Read, readsFor } from "./demand.js";
import type { Instance } from "./netlist.js";
import {
  defaultPort,
  followUpstream,
  holds,
  lineageOf,
  type Netlist,
  splitPortId,
  writtenId,
} from "./netlist.js";
import type { PlannedBlock } from "./planned-block.js";
import { type Rounds, roundsIn } from "./rounds.js";

export interface Counter {
  readonly name: string;
  readonly port: string;
  readonly shape: ErrorsShape | StatisticShape;
}

/** A block that puts a signal on the air. */
export interface Channel extends PlannedBlock {
  /** The port that it takes the signal from. */
  readonly signalPort: string;
  readonly reception: ReceivedShape;
}

const isCount = (shape: unknown): shape is Counter["shape"] =>
  shape instanceof ErrorsShape || shape instanceof StatisticShape;

/** A checked graph: plain blocks in running order, with their settings and shapes. */
export class Plan {
  readonly #byId: ReadonlyMap<string, PlannedBlock>;
  readonly #read: ReadonlySet<string>;
  #channels?: readonly Channel[];
  #inUse?: readonly PlannedBlock[];
  /** The top graph's counters, and those in parts whose counts go nowhere else; the main one comes first. */
  readonly counters: readonly Counter[];
  /** The rounds that a flag can end. */
  readonly rounds: readonly Rounds[];

  constructor(
    readonly blocks: readonly PlannedBlock[],
    readonly netlist: Netlist,
  ) {
    this.#byId = new Map(blocks.map((block) => [block.id, block]));
    this.#read = new Set(blocks.flatMap(({ sources }) => [...sources.values()]));
    this.rounds = roundsIn(netlist, this.#byId);
    const counters: Counter[] = [];
    for (const name of netlist.instances.keys()) {
      const outputs = this.#byId.get(name)?.outputs;
      if (outputs && ![...outputs.values()].some(isCount)) continue;
      const port = this.#findPort(name);
      const shape = port && this.shapeOf(port);
      if (!port || !isCount(shape)) continue;
      const isCovered = this.#read.has(port) || counters.some((counter) => counter.port === port);
      if (!name.includes(".") || !isCovered) counters.push({ name, port, shape });
    }
    const hasTotal = counters.some(({ name }) => name === "total");
    const rank = ({ name, shape }: Counter): number =>
      name === "total" ? 0 : hasTotal || shape.kind === "errors" ? 3 : name.includes(".") ? 2 : 1;
    this.counters = counters.sort((a, b) => rank(a) - rank(b));
  }

  /** The radio channels in use, in running order. */
  get channels(): Channel[] {
    this.#channels ??= this.blocksInUse().flatMap((block) => {
      const reception = [...block.outputs.values()].find((shape) => shape instanceof ReceivedShape);
      const signalPort = [...block.sources.values()].find((port) => this.shapeOf(port).kind === "signal");
      const isReceiver = [...block.sources.values()].some((port) => this.shapeOf(port).kind === "received");
      return reception && signalPort && !isReceiver ? [{ ...block, signalPort, reception }] : [];
    });
    return [...this.#channels];
  }

  /** The blocks and parts in use that are made ideal, as they are written. */
  get genies(): string[] {
    const ids = this.blocksInUse().flatMap(({ id, ideal }) => (ideal ? lineageOf(id) : []));
    const marked = ids.filter((id) => holds(this.netlist.instances.get(id) as Instance, "ideal"));
    return [...new Set(marked.map((id) => writtenId(this.netlist, id)))];
  }

  /** For each port that a counter checks, the port that holds what was sent. */
  get references(): Map<string, string> {
    const pairs = this.blocks.flatMap(({ definition, sources }) =>
      [...sources].flatMap(([input, source]): [string, string][] => {
        const reference = sources.get(findPort(definition.inputs, input)?.port.reference ?? "");
        return reference ? [[source, reference]] : [];
      }),
    );
    return new Map(pairs);
  }

  /** Where a block is written in the top graph, or in the innermost of the user's own files. */
  placeOf(blockId: string): Place {
    const { instances, scope } = this.netlist;
    const entries = lineageOf(blockId).flatMap((id) => instances.get(id)?.entry ?? []);
    const patched = entries.flatMap(({ members }) => [...members.values()]);
    const isUsers = ({ place }: { place: Place }): boolean => scope.sources.isUsers(place);
    return (entries.findLast(isUsers) ?? patched.findLast(isUsers) ?? entries[0]).place;
  }

  /** How the channels' SNRs are given. */
  get snrConventions(): SnrConvention[] {
    const shapes = this.blocksInUse().flatMap(({ outputs }) => [...outputs.values()]);
    return [...new Set(shapes.flatMap((shape) => (shape instanceof ReceivedShape && shape.snrPer) || []))];
  }

  /** The id of the block output behind a name: a block, a part, or an input or output of either. */
  resolvePort(name: string): string {
    const known = (): string[] => [
      ...this.netlist.instances.keys(),
      ...this.netlist.wires.keys(),
      ...this.#outputIds(),
    ];
    const usable = (): string[] => known().filter((other) => this.#findPort(other));
    const inside = (): string[] => usable().filter((other) => splitPortId(other)[0] === name);
    return (
      this.#findPort(name) ??
      fail(
        undefined,
        `there is no port "${name}"; ${inside().length > 0 ? suggest("", inside()) : suggest(name, usable())}`,
      )
    );
  }

  /** By default the main one. */
  counterNamed(name?: string): Counter {
    const names = this.counters.map((counter) => counter.name);
    return (
      this.counters[name === undefined ? 0 : names.indexOf(name)] ??
      fail(
        { file: `--counter ${name ?? "total"}` },
        `there is no such counter; ${suggest(name ?? "", names, "add one to the graph")}`,
      )
    );
  }

  blockOf(portId: string): PlannedBlock {
    return this.#byId.get(splitPortId(portId)[0]) as PlannedBlock;
  }

  shapeOf(portId: string): Shape {
    return this.blockOf(portId).outputs.get(splitPortId(portId)[1]) as Shape;
  }

  /** The blocks that a sweep runs: those that feed a counter. With no counter, all of them. */
  blocksInUse(): readonly PlannedBlock[] {
    this.#inUse ??=
      this.counters.length > 0 ? this.blocksFeeding(this.counters.map(({ port }) => port)) : this.blocks;
    return this.#inUse;
  }

  /** The outputs worth showing: those that blocks in use read, and their main outputs and flags. */
  portsInUse(): string[] {
    const blocks = this.blocksInUse();
    const read = new Set(blocks.flatMap(({ sources }) => [...sources.values()]));
    return blocks.flatMap(({ id, outputs }) => {
      const ids = [...outputs.keys()].map((name) => `${id}.${name}`);
      const isFeeding = ids.some((port) => read.has(port));
      return ids.filter(
        (port, i) => read.has(port) || this.shapeOf(port).kind === "flag" || (!isFeeding && i === 0),
      );
    });
  }

  /** The blocks that the given ports depend on, in running order. With no `rounds`, by wires alone. */
  blocksFeeding(portIds: readonly string[], rounds = this.rounds): PlannedBlock[] {
    const needed = new Set(this.readsFor(portIds, rounds).map(({ port }) => this.blockOf(port)));
    return this.blocks.filter((block) => needed.has(block));
  }

  readsFor(portIds: readonly string[], rounds = this.rounds): Read[] {
    return readsFor(portIds, this.#byId, rounds);
  }

  #outputIds(): string[] {
    return this.blocks.flatMap(({ id, outputs }) => [...outputs.keys()].map((name) => `${id}.${name}`));
  }

  #findPort(name: string): string | undefined {
    // As on a wire, rounds go by their last.
    const lastRound = (id: string): string => {
      const { index, ids = [] } = this.netlist.repetitions.get(id) ?? {};
      return index === "round" ? ids[ids.length - 1] : id;
    };
    const id = name.split(".").reduce((outer, own) => lastRound(outer ? `${outer}.${own}` : own), "");
    const instance = this.netlist.instances.get(id);
    const { end } = followUpstream(
      this.netlist,
      instance ? `${id}.${defaultPort(instance.outputs, "out")}` : id,
    );
    const [block, port] = splitPortId(end);
    return this.#byId.get(block)?.outputs.has(port) ? end : undefined;
  }
}
