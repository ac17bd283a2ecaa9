import { range } from "../../math/sequences.js";
import { splitPortId } from "./netlist.js";
import type { PlannedBlock } from "./planned-block.js";
import type { Rounds } from "./rounds.js";

/** A port, and the block or round that reads it. Whoever watches the graph is the reader "". */
export interface Read {
  readonly port: string;
  readonly reader: string;
}

/**
 * Every read that it takes to compute some ports. Beyond the wires, a round needs the flags of those before it,
 * and a round's port that is read from outside needs its counterparts in them.
 */
export function readsFor(
  watched: readonly string[],
  blocks: ReadonlyMap<string, PlannedBlock>,
  allRounds: readonly Rounds[],
): Read[] {
  const reads = new Map<string, Read>();
  const add = (port: string | undefined, reader: string): void => {
    if (port && !reads.has(`${port}->${reader}`)) reads.set(`${port}->${reader}`, { port, reader });
  };
  for (const port of watched) add(port, "");
  const reached = new Set<string>();
  for (const { port, reader } of reads.values()) {
    const [id] = splitPortId(port);
    if (!reached.has(id)) for (const source of blocks.get(id)?.sources.values() ?? []) add(source, id);
    reached.add(id);
    for (const rounds of allRounds) {
      const index = rounds.indexOf(port);
      for (const earlier of range(0, index)) {
        add(rounds.flags[earlier], rounds.ids[earlier]);
        if (rounds.indexOf(reader) < 0) add(rounds.counterpart(port, earlier), rounds.ids[earlier]);
      }
    }
  }
  return [...reads.values()];
}
