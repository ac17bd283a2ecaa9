import type { BlockDefinition } from "../block/definition.js";
import { findPort } from "../block/port.js";
import type { Values } from "../block/settings.js";
import { ErrorsShape, ReceivedShape, type Shape, type SnrConvention } from "../block/shapes.js";
import { fail, type Place } from "../input-error.js";
import { suggest } from "../text/phrases.js";
import { defaultPort, followUpstream, lineageOf, type Netlist, splitPortId } from "./netlist.js";

export interface PlannedBlock {
  readonly id: string;
  readonly definition: BlockDefinition;
  readonly settings: Values;
  /** The output port, by id, that feeds each input. */
  readonly sources: ReadonlyMap<string, string>;
  readonly outputs: ReadonlyMap<string, Shape>;
}

export interface Counter {
  readonly name: string;
  readonly port: string;
  readonly shape: ErrorsShape;
}

/** A block that puts a signal on the air. */
export interface Channel extends PlannedBlock {
  /** The port that it takes the signal from. */
  readonly signalPort: string;
  readonly reception: ReceivedShape;
}

/** A checked graph: plain blocks in running order, with their settings and shapes. */
export class Plan {
  readonly #byId: ReadonlyMap<string, PlannedBlock>;
  readonly #read: ReadonlySet<string>;
  /** The top graph's counters, and those in parts whose counts go nowhere else; `total` comes first. */
  readonly counters: readonly Counter[];

  constructor(
    readonly blocks: readonly PlannedBlock[],
    readonly netlist: Netlist,
  ) {
    this.#byId = new Map(blocks.map((block) => [block.id, block]));
    this.#read = new Set(blocks.flatMap(({ sources }) => [...sources.values()]));
    const counters: Counter[] = [];
    for (const name of netlist.instances.keys()) {
      const port = this.#findPort(name);
      const shape = port && this.shapeOf(port);
      if (!port || !(shape instanceof ErrorsShape)) continue;
      const isCovered = this.#read.has(port) || counters.some((counter) => counter.port === port);
      if (!name.includes(".") || !isCovered) counters.push({ name, port, shape });
    }
    this.counters = counters.sort((a, b) => Number(b.name === "total") - Number(a.name === "total"));
  }

  /** The radio channels in use, in running order. */
  get channels(): Channel[] {
    return this.blocksInUse().flatMap((block) => {
      const reception = [...block.outputs.values()].find((shape) => shape instanceof ReceivedShape);
      const signalPort = [...block.sources.values()].find((port) => this.shapeOf(port).kind === "signal");
      return reception && signalPort ? [{ ...block, signalPort, reception }] : [];
    });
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
    const places = lineageOf(blockId).flatMap((id) => instances.get(id)?.entry.place ?? []);
    return places.findLast((place) => scope.sources.isUsers(place)) ?? places[0];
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

  blockOf(portId: string): PlannedBlock {
    return this.#byId.get(splitPortId(portId)[0]) as PlannedBlock;
  }

  shapeOf(portId: string): Shape {
    return this.blockOf(portId).outputs.get(splitPortId(portId)[1]) as Shape;
  }

  /** The blocks that a sweep runs: those that feed a counter. With no counter, all of them. */
  blocksInUse(): readonly PlannedBlock[] {
    return this.counters.length > 0 ? this.blocksFeeding(this.counters.map(({ port }) => port)) : this.blocks;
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

  /** The blocks that the given ports depend on, in running order. */
  blocksFeeding(portIds: readonly string[]): PlannedBlock[] {
    const needed = new Set(portIds.map((port) => this.blockOf(port)));
    for (const block of needed) for (const source of block.sources.values()) needed.add(this.blockOf(source));
    return this.blocks.filter((block) => needed.has(block));
  }

  #outputIds(): string[] {
    return this.blocks.flatMap(({ id, outputs }) => [...outputs.keys()].map((name) => `${id}.${name}`));
  }

  #findPort(name: string): string | undefined {
    const instance = this.netlist.instances.get(name);
    const { end } = followUpstream(
      this.netlist,
      instance ? `${name}.${defaultPort(instance.outputs, "out")}` : name,
    );
    const [block, port] = splitPortId(end);
    return this.#byId.get(block)?.outputs.has(port) ? end : undefined;
  }
}
