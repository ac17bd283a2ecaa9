// Rounds that a flag can end. A frame that has ended keeps, at every port of the later rounds, the value of its last.
import { NumberShape, type Shape } from "../block/shapes.js";
import type { Place, Problems } from "../input-error.js";
import { followUpstream, isWithin, type Netlist, splitPortId } from "./netlist.js";
import type { PlannedBlock } from "./planned-block.js";

type Blocks = ReadonlyMap<string, PlannedBlock>;

export class Rounds {
  /** Each round's flag, as a block's output. */
  readonly flags: readonly string[];

  constructor(
    readonly id: string,
    readonly ids: readonly string[],
    readonly until: { readonly name: string; readonly place: Place },
    readonly netlist: Netlist,
    readonly blocks: Blocks,
  ) {
    this.flags = ids.map((round) => this.#behind(`${round}.${until.name}`));
  }

  /** The round, from 0, that a block or port lies in; −1 if in none. */
  indexOf(id: string): number {
    const index = id.startsWith(`${this.id}[`) ? Number.parseInt(id.slice(this.id.length + 1), 10) - 1 : -1;
    return this.ids[index] && isWithin(id, this.ids[index]) ? index : -1;
  }

  /** The port of an earlier round whose value a port takes in the frames that end there, if it has one like it. */
  counterpart(port: string, earlier: number): string | undefined {
    const [own, shape] = [this.ids[this.indexOf(port)], this.shapeOf(port)];
    if (shape instanceof NumberShape && shape.isCost) return undefined;
    const outputs = Object.keys(this.netlist.instances.get(own)?.outputs ?? {});
    const output = outputs.find((name) => this.#behind(`${own}.${name}`) === port);
    const other = this.#behind(this.ids[earlier] + (output ? `.${output}` : port.slice(own.length)));
    return likeness(this.shapeOf(other)) === likeness(shape) ? other : undefined;
  }

  shapeOf(port: string): Shape | undefined {
    const [block, name] = splitPortId(port);
    return this.blocks.get(block)?.outputs.get(name);
  }

  #behind(port: string): string {
    return followUpstream(this.netlist, port).end;
  }
}

/** A reception's N0 is part of its shape, so it must agree too. */
const likeness = (shape?: Shape): string => `${shape}${shape && "n0" in shape ? ` at N0 = ${shape.n0}` : ""}`;

/** Outer rounds come before those inside them. */
export function roundsIn(netlist: Netlist, blocks: Blocks): Rounds[] {
  return [...netlist.repetitions].flatMap(([id, { ids, until }]) =>
    until && netlist.instances.get(ids[0])?.role !== "omitted"
      ? [new Rounds(id, ids, { name: String(until.value), place: until.place }, netlist, blocks)]
      : [],
  );
}

export function checkRounds(netlist: Netlist, blocks: Blocks, problems: Problems): void {
  for (const rounds of roundsIn(netlist, blocks)) {
    const { id, until, flags } = rounds;
    const report = (message: string): void => problems.add(until.place, message, id);
    const odd = flags.find((flag) => rounds.shapeOf(flag)?.kind !== "flag");
    if (odd)
      report(
        `"${until.name}" gives ${rounds.shapeOf(odd) ?? "nothing"}, but only a flag can end the rounds; name a flag output, or make one with a formula`,
      );

    const after = new Set<string>();
    for (const block of blocks.values()) {
      const sources = [...block.sources.values()];
      const isInside = rounds.indexOf(block.id) >= 0;
      const back = sources.find((port) => after.has(splitPortId(port)[0]));
      if (isInside && back)
        report(
          `${back} both follows a round and feeds one; move that block into the part, and hand its output on with "carry"`,
        );
      const read = isInside ? [] : sources.filter((port) => rounds.indexOf(port) >= 0);
      if (!isInside && (back || read.length > 0)) after.add(block.id);
      for (const port of read.filter((each) => !(rounds.shapeOf(each) as NumberShape).isCost)) {
        const unlike = rounds.ids.slice(0, rounds.indexOf(port)).find((_, i) => !rounds.counterpart(port, i));
        if (unlike)
          report(
            `${block.id} reads ${port}, which is ${likeness(rounds.shapeOf(port))}, but a frame that ends in ${unlike} has no such value; do that block's work inside the round`,
          );
      }
    }
  }
}
