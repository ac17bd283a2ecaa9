import { rememberedFor } from "../../math/lazy.js";
import { findPort, portNames } from "../block/port.js";
import { fail, formatPlace, type Place, Problems } from "../input-error.js";
import type { JsonNode } from "../text/json-tree.js";
import { listed, suggest } from "../text/phrases.js";
import type { GraphDocument } from "./document.js";
import { defaultPort, instanceNamed, type Netlist } from "./netlist.js";
import { carryOn, type End, inputsAt, spread } from "./spreading.js";

/** One link of a chain: `block`, `block.port`, or a port of the part that the chain is in. */
export interface Link {
  readonly name: string;
  readonly port?: string;
  readonly place: Place;
}

/** Adds a document's wires to the netlist. `prefix` leads the ids of its blocks. */
export function addWires(netlist: Netlist, document: GraphDocument, prefix: string, problems: Problems): void {
  const depth = prefix.split(".").length - 1;
  const layerOf = new Map<string, number>();
  /** The same for wires that stand for several, by their ends as written. */
  const gatheredIn = new Map<string, number>();
  /** A patch that makes copies of a block may leave an earlier wire unfit, which is no error if it is displaced. */
  const misfits = new Map<string, Problems>();

  const endOf = (link: Link, side: "inputs" | "outputs", other?: Link): End => {
    const isAtBoundary =
      other !== undefined && (document.inputs.has(other.name) || document.outputs.has(other.name));
    return endAt(netlist, document, prefix, link, side, isAtBoundary);
  };
  const clear = (sink: End): void => {
    const gathered = [...netlist.wires.values()].flatMap(({ to, written }) =>
      written?.to === sink.id ? [to] : [],
    );
    for (const to of [...inputsAt(sink), ...gathered]) {
      netlist.wires.delete(to);
      layerOf.delete(to);
    }
  };

  const unwire = (sink: End): void => {
    clear(sink);
    misfits.delete(sink.id);
  };

  const connect = (source: Link, link: Link, layer: number): void => {
    const [lostSource, lostSink] = [source, link].map(({ name }) => {
      const removal = document.removed.get(withoutIndex(name)) ?? document.removed.get(name);
      return removal && layer < removal.layers ? removal : undefined;
    });
    if (lostSink) return;
    // The patch that removed the wire's start may have given its end a type without that input.
    if (lostSource && !new Problems().attempt(() => endOf(link, "inputs", source))) return;
    const sink = endOf(link, "inputs", source);
    if (lostSource) {
      unwire(sink);
      for (const to of inputsAt(sink)) netlist.orphans.set(to, { block: source.name, place: lostSource.place });
      return;
    }
    // A wire with a bad start still counts as feeding its end, so one mistake gives one message.
    const start = problems.attempt(() => endOf(source, "outputs", link));
    const isList = sink.instance?.inputs[sink.port]?.multiplicity === "numbered";
    const misfit = new Problems();
    if (layerOf.get(inputsAt(sink)[0]) !== layer || !misfits.has(sink.id)) misfits.set(sink.id, misfit);
    const wires =
      (start?.instance?.role === "broken" && isList
        ? undefined
        : start && misfit.attempt(() => spread(start, sink, link.place))) ??
      inputsAt(sink).map((to) => ["", isList ? `${to}1` : to]);
    if (isList && wires[0]?.[1] === inputsAt(sink)[0])
      fail(
        link.place,
        `${sink.instance?.id} has several inputs; write ${link.name}.${sink.port}1 or ${link.name}.${sink.port}2`,
      );
    const written = start && (start.repetition ?? sink.repetition) && { from: start.id, to: sink.id };
    if (gatheredIn.has(sink.id) && gatheredIn.get(sink.id) !== layer) clear(sink);
    if (written) gatheredIn.set(sink.id, layer);
    for (const [from, to] of wires) {
      const earlier = netlist.wires.get(to);
      if (earlier && layerOf.get(to) === layer && sink.instance?.role !== "broken") {
        fail(
          link.place,
          `${to} is fed twice, by ${from} here and by ${earlier.from} at ${formatPlace(earlier.place)}; remove one wire`,
        );
      }
      layerOf.set(to, layer);
      netlist.wires.set(to, { from, to, place: link.place, depth, written });
    }
  };

  for (const [layer, { unwired, chains }] of document.wires.entries()) {
    for (const { value, place } of unwired) {
      const link = linkOf(String(value), place);
      if (!document.removed.has(link.name)) problems.attempt(() => unwire(endOf(link, "inputs")));
    }
    for (const chain of chains) {
      const links = problems.attempt(() => parseChain(chain)) ?? [];
      for (const [source, sink] of stepsOf(links, netlist, prefix))
        problems.attempt(() => connect(source, sink, layer));
    }
  }
  for (const misfit of misfits.values()) problems.attempt(() => misfit.throwIfAny());
  for (const name of document.blocks.keys())
    if (netlist.repetitions.has(prefix + name)) carryOn(netlist, prefix + name, problems);
}

/** A chain's wires. Within it, a named port serves the side that it belongs to, and the default port the other. */
export function stepsOf(
  links: readonly Link[],
  netlist: Netlist,
  prefix: string,
): [source: Link, sink: Link][] {
  return links
    .slice(1)
    .map((sink, i) => [
      i > 0 && !hasOutput(netlist, prefix, links[i]) ? { ...links[i], port: undefined } : links[i],
      i < links.length - 2 && hasOutput(netlist, prefix, sink) ? { ...sink, port: undefined } : sink,
    ]);
}

function linkOf(text: string, place: Place): Link {
  const [name, ...port] = text.split(".").map((word) => word.trim());
  return { name, port: port.length > 0 ? port.join(".") : undefined, place };
}

export const parseChain: (chain: JsonNode) => readonly Link[] = rememberedFor(({ value, place }) => {
  let offset = 1;
  const links = String(value)
    .split("->")
    .map((text): Link => {
      const column = place.column && place.column + offset + text.search(/\S|$/);
      offset += text.length + 2;
      return linkOf(text, { ...place, column });
    });
  const empty = links.find(({ name }) => name === "");
  if (links.length < 2 || empty)
    fail(empty?.place ?? place, 'a wire needs a block on each side of every ->; write it like "source -> map"');
  return links;
});

/** "relay[*]" is the block "relay". */
export function blockNameIn({ instances }: Netlist, prefix: string, { name }: Link): string {
  return !name.endsWith("]") || instances.has(prefix + name) ? name : name.replace(/\[(\*|others)\]$/, "");
}

function hasOutput(netlist: Netlist, prefix: string, link: Link): boolean {
  const { outputs = {} } = instanceNamed(netlist, prefix + blockNameIn(netlist, prefix, link)) ?? {};
  return (
    link.port !== undefined && (Object.hasOwn(outputs, link.port) || findPort(outputs, link.port) !== undefined)
  );
}

/**
 * A block that was swapped into a part may lack a port that the part joins to one of its own, `isAtBoundary`.
 * That is an error only once a frame needs the wire.
 */
function endAt(
  netlist: Netlist,
  document: GraphDocument,
  prefix: string,
  link: Link,
  side: "inputs" | "outputs",
  isAtBoundary: boolean,
): End {
  const { place } = link;
  const name = blockNameIn(netlist, prefix, link);
  const [usual, noun, opposite] =
    side === "inputs" ? (["in", "input", "outputs"] as const) : (["out", "output", "inputs"] as const);
  const [instance, repetition] = [
    instanceNamed(netlist, prefix + name),
    netlist.repetitions.get(prefix + name),
  ];
  const gathers = (link.name.slice(name.length + 1, -1) || undefined) as End["gathers"];
  if (!instance) {
    // Seen from inside, a part's inputs give and its outputs take.
    if (document[opposite].has(name) && link.port === undefined)
      return { id: prefix + name, port: name, gathers };
    if (document[side].has(name))
      fail(place, `"${name}" is an ${noun} of this part; put it at the other end of the wire`);
    const [, stem] = /^(.*)\[\d+\]$/.exec(name) ?? [];
    if (netlist.instances.get(prefix + stem)?.role === "broken")
      return endAt(netlist, document, prefix, { ...link, name: stem }, side, false);
    const count = netlist.repetitions.get(prefix + stem)?.ids.length;
    if (count) fail(place, `there is no "${name}"; number ${stem} from 1 to ${count}`);
    const known = [...document.blocks.keys(), ...document[opposite].keys()];
    fail(place, `there is no block "${name}"; ${suggest(name, known, 'add it under "blocks"')}`);
  }
  const ports = instance[side];
  const lists = Object.keys(ports).filter((key) => ports[key].multiplicity === "numbered");
  const port = link.port ?? defaultPort(ports, usual) ?? lists.find((key) => key === usual);
  const end = (named: string): End => ({
    id: `${prefix}${name}.${named}`,
    port: named,
    instance,
    repetition,
    gathers,
  });
  if (instance.role === "broken") return end(port ?? usual);
  const mayLack = isAtBoundary && instance.entry.isReplaced;
  if (port !== undefined && (mayLack || lists.includes(port) || findPort(ports, port))) return end(port);

  const names = portNames(ports);
  if (names.length === 0) fail(place, `${prefix}${name} has no ${noun}; remove this wire or turn it round`);
  if (port === undefined)
    fail(
      place,
      `${prefix}${name} has several ${noun}s; write ${listed(names.map((each) => `${name}.${each}`))}`,
    );
  return fail(place, `${prefix}${name} has no ${noun} "${port}"; ${suggest(port, names)}`);
}

/** The block that "relay[2]", "relay[*]" or "relay[others]" is written as. */
export function withoutIndex(name: string): string {
  return name.replace(/\[(\d+|\*|others)\]$/, "");
}
