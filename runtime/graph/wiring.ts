import { findPort, portNames } from "../block/port.js";
import { fail, formatPlace, type Place, type Problems } from "../input-error.js";
import type { JsonNode } from "../text/json-tree.js";
import { listed, suggest } from "../text/phrases.js";
import type { GraphDocument } from "./document.js";
import { defaultPort, type Netlist } from "./netlist.js";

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

  const connect = (source: Link, sink: Link, layer: number): void => {
    const [lostSource, lostSink] = [source, sink].map(({ name }) => {
      const removal = document.removed.get(name);
      return removal && layer < removal.layers ? removal : undefined;
    });
    if (lostSink) return;
    const to = portIdOf(netlist, document, prefix, sink, "inputs");
    if (lostSource) {
      netlist.wires.delete(to);
      layerOf.delete(to);
      netlist.orphans.set(to, { block: source.name, place: lostSource.place });
      return;
    }
    const earlier = netlist.wires.get(to);
    // A wire with a bad start still counts as feeding its end, so one mistake gives one message.
    const from = problems.attempt(() => portIdOf(netlist, document, prefix, source, "outputs")) ?? "";
    if (earlier && layerOf.get(to) === layer && netlist.instances.get(prefix + sink.name)?.role !== "broken") {
      fail(
        sink.place,
        `${to} is fed twice, by ${from} here and by ${earlier.from} at ${formatPlace(earlier.place)}; remove one wire`,
      );
    }
    layerOf.set(to, layer);
    netlist.wires.set(to, { from, to, place: sink.place, depth });
  };

  for (const [layer, { unwired, chains }] of document.wires.entries()) {
    for (const { value, place } of unwired) {
      const link = linkOf(String(value), place);
      if (!document.removed.has(link.name))
        problems.attempt(() => netlist.wires.delete(portIdOf(netlist, document, prefix, link, "inputs")));
    }
    for (const chain of chains) {
      const links = problems.attempt(() => parseChain(chain)) ?? [];
      for (const [source, sink] of stepsOf(links, netlist, prefix))
        problems.attempt(() => connect(source, sink, layer));
    }
  }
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

export function parseChain({ value, place }: JsonNode): Link[] {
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
}

function hasOutput({ instances }: Netlist, prefix: string, { name, port }: Link): boolean {
  return port !== undefined && findPort(instances.get(prefix + name)?.outputs ?? {}, port) !== undefined;
}

function portIdOf(
  netlist: Netlist,
  document: GraphDocument,
  prefix: string,
  link: Link,
  side: "inputs" | "outputs",
): string {
  const { name, place } = link;
  const [usual, noun, opposite] =
    side === "inputs" ? (["in", "input", "outputs"] as const) : (["out", "output", "inputs"] as const);
  const instance = netlist.instances.get(prefix + name);
  if (!instance) {
    // Seen from inside, a part's inputs give and its outputs take.
    if (document[opposite].has(name) && link.port === undefined) return prefix + name;
    if (document[side].has(name))
      fail(place, `"${name}" is an ${noun} of this part; put it at the other end of the wire`);
    const known = [...document.blocks.keys(), ...document[opposite].keys()];
    fail(place, `there is no block "${name}"; ${suggest(name, known, 'add it under "blocks"')}`);
  }
  const port = link.port ?? defaultPort(instance[side], usual);
  if (instance.role === "broken") return `${instance.id}.${port ?? usual}`;
  if (port !== undefined && findPort(instance[side], port)) return `${instance.id}.${port}`;

  const names = portNames(instance[side]);
  if (names.length === 0) fail(place, `${instance.id} has no ${noun}; remove this wire or turn it round`);
  if (port === undefined)
    fail(place, `${instance.id} has several ${noun}s; write ${listed(names.map((each) => `${name}.${each}`))}`);
  return fail(place, `${instance.id} has no ${noun} "${port}"; ${suggest(port, names)}`);
}
