import { remembered } from "../../math/lazy.js";
import type { BlockDefinition } from "../block/definition.js";
import type { Ports } from "../block/port.js";
import type { Values } from "../block/settings.js";
import type { Place } from "../input-error.js";
import { fail } from "../input-error.js";
import { quoted } from "../text/phrases.js";
import type { Entry, GraphDocument, Written } from "./document.js";
import type { Repetition } from "./repetition.js";
import type { Scope } from "./scope.js";

/** A block or a use of a part. Its id is its path from the top graph: "first.direct.channel". */
export interface Instance {
  readonly id: string;
  readonly type: string;
  readonly entry: Entry;
  /** The scope of the graph that it stands in. */
  readonly scope: Scope;
  readonly inputs: Ports;
  readonly outputs: Ports;
  /** A broken one has been reported already; it takes any wire and gives nothing. */
  readonly role: "block" | "part" | "bypassed" | "omitted" | "broken";
  /** For a part: what is inside. */
  readonly document?: GraphDocument;
  readonly inside?: Scope;
  readonly definition?: BlockDefinition;
  readonly settings?: Values;
  /** The entry's keys that are no parameters, but say how often it stands. */
  readonly standing?: ReadonlyMap<string, Written>;
  /** For a copy or round: the id of the block as written. */
  readonly copyOf?: string;
}

/** A wire between two port ids. A part's port has one id, which wires inside and outside the part share. */
export interface Wire {
  readonly from: string;
  readonly to: string;
  readonly place: Place;
  /** How many parts deep it was written. */
  readonly depth: number;
  /** True if nobody wrote it: it runs through a bypassed block. */
  readonly isBypass?: boolean;
  /** True if it hands a port on from one round to the next. */
  readonly isCarried?: boolean;
  /** Where one written wire stands for several: its ends as written. */
  readonly written?: { readonly from: string; readonly to: string };
}

/** A graph with its parts opened. */
export interface Netlist {
  readonly scope: Scope;
  readonly instances: Map<string, Instance>;
  /** The wire into each port. */
  readonly wires: Map<string, Wire>;
  /** For a port that lost its wire with a removed block: that block, and where it was removed. */
  readonly orphans: Map<string, { block: string; place: Place }>;
  /** By the id of the block as written. */
  readonly repetitions: Map<string, Repetition>;
}

/** The instance of an id; of a block that stands several times, the first. */
export function instanceNamed({ instances, repetitions }: Netlist, id: string): Instance | undefined {
  return instances.get(repetitions.get(id)?.ids[0] ?? id);
}

/** The id as written: "user[2].hop" is "user.hop". */
export function writtenId({ instances }: Netlist, id: string): string {
  return lineageOf(id)
    .map((each) => splitPortId(instances.get(each)?.copyOf ?? each)[1])
    .join(".");
}

export const splitPortId: (portId: string) => readonly [block: string, port: string] = remembered((portId) => {
  const dot = portId.lastIndexOf(".");
  return [portId.slice(0, Math.max(0, dot)), portId.slice(dot + 1)];
});

/** "a.b.c" stands in "a", "a.b" and itself. */
export function lineageOf(id: string): string[] {
  return id.split(".").map((_, i, names) => names.slice(0, i + 1).join("."));
}

/** The port that a wire means when it names only the block: `in` or `out`, or else the only one. */
export function defaultPort(ports: Ports, usual: "in" | "out"): string | undefined {
  const names = Object.hasOwn(ports, usual) ? [usual] : Object.keys(ports);
  return names.length === 1 && ports[names[0]].multiplicity !== "numbered" ? names[0] : undefined;
}

/** Follows wires upstream, through the ports of parts and bypassed blocks, as far as they go. */
export function followUpstream({ wires }: Netlist, portId: string): { end: string; path: Wire[] } {
  const path: Wire[] = [];
  let end = portId;
  for (let wire = wires.get(end); wire && !path.includes(wire); wire = wires.get(end)) {
    path.push(wire);
    end = wire.from;
  }
  return { end, path };
}

export const isWithin = (id: string, outer: string): boolean => id === outer || id.startsWith(`${outer}.`);

/** Whether one of a block's switches is on. */
export function holds({ id, entry, standing, scope }: Instance, key: "omit" | "bypass" | "ideal"): boolean {
  const written = key === "bypass" ? entry.members.get(key) : standing?.get(key);
  const value = written ? scope.evaluate(written) : false;
  if (typeof value !== "boolean")
    fail(written?.place, `${key} cannot be ${quoted(value)}; use true, false or a comparison`, id);
  return value;
}
