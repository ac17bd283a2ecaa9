import { KIND_COLOURS } from "../../figures/diagram/diagram.js";
import { findPort, type Ports } from "../../runtime/block/port.js";
import type { Kind } from "../../runtime/block/shapes.js";
import type { Inspection } from "../../runtime/graph/graph.js";
import { followUpstream, type Instance, splitPortId } from "../../runtime/graph/netlist.js";
import type { ViewPort } from "./protocol.js";

const KINDS = Object.keys(KIND_COLOURS) as Kind[];

/** What an output gives: its shape's kind, or until that is known, whatever the block behind it may give. */
export function kindsGiven({ netlist, blocks }: Inspection, portId: string): readonly Kind[] {
  const [block, port] = splitPortId(followUpstream(netlist, portId).end);
  const shape = blocks.get(block)?.outputs.get(port);
  return shape ? [shape.kind] : (findPort(netlist.instances.get(block)?.outputs ?? {}, port)?.port.kinds ?? []);
}

/** What an input takes. A part's input takes what the first block behind it does. */
export function demandAt(
  inspection: Inspection,
  portId: string,
  seen = new Set<string>(),
): Pick<ViewPort, "kinds" | "isOptional"> {
  const [block, name] = splitPortId(portId);
  const { inputs = {}, document } = inspection.netlist.instances.get(block) ?? {};
  const port = document ? undefined : findPort(inputs, name)?.port;
  if (port)
    return {
      kinds: KINDS.filter((kind) => port.accepts(kind)),
      isOptional: ["optional", "any"].includes(port.multiplicity),
    };
  const onward = [...inspection.netlist.wires.values()].find(({ from }) => from === portId);
  return onward && !seen.has(portId)
    ? demandAt(inspection, onward.to, seen.add(portId))
    : { kinds: [], isOptional: true };
}

/** The declared ports, with as many of a numbered one as are in use and a spare. */
function namesOf(ports: Ports, used: readonly string[], hasSpare: boolean): string[] {
  const declared = Object.entries(ports).flatMap(([key, { multiplicity }]) => {
    if (multiplicity !== "numbered")
      return multiplicity === "optional" && !hasSpare && !used.includes(key) ? [] : [key];
    const numbers = used
      .map((name) => findPort(ports, name))
      .map((found) => (found?.key === key ? (found.index ?? 0) + 1 : 0));
    const count = Math.max(0, ...numbers);
    // The bare name takes every copy of a block, and leaves no room for single wires.
    return used.includes(key)
      ? [key]
      : Array.from({ length: count + Number(hasSpare) }, (_, i) => `${key}${i + 1}`);
  });
  return [...new Set([...declared, ...used])];
}

export function portsOf(
  inspection: Inspection,
  { id, inputs, outputs }: Instance,
  wired: Readonly<Record<"from" | "to", readonly string[]>>,
): Record<"inputs" | "outputs", ViewPort[]> {
  const given = [...(inspection.blocks.get(id)?.outputs.keys() ?? [])];
  const described = (ports: Ports, name: string): string =>
    (findPort(ports, name)?.port ?? ports[name])?.description ?? "";
  // Copies come in at the bare name of a numbered input, which is offered while that has no wire at all.
  const gathering = Object.keys(inputs).filter(
    (key) =>
      inputs[key].multiplicity === "numbered" &&
      !wired.to.some((name) => name.startsWith(key)) &&
      inspection.netlist.repetitions.size > 0,
  );
  return {
    inputs: [...gathering, ...namesOf(inputs, wired.to, true)].map((name) => {
      const isList = inputs[name]?.multiplicity === "numbered";
      const demand = demandAt(inspection, `${id}.${name}${isList ? 1 : ""}`);
      return { name, ...demand, description: isList ? "Every copy of one block." : described(inputs, name) };
    }),
    outputs: namesOf(outputs, [...wired.from, ...given], given.length === 0).map((name, i) => ({
      name,
      kinds: kindsGiven(inspection, `${id}.${name}`),
      description: described(outputs, name),
      isOptional: i > 0,
    })),
  };
}

/** An open part's own ports. */
export function boundaryPort(
  inspection: Inspection,
  portId: string,
  isInput: boolean,
): Record<"inputs" | "outputs", ViewPort[]> {
  const given = isInput ? kindsGiven(inspection, portId) : [];
  const port = {
    name: "",
    kinds: given.length > 0 ? given : demandAt(inspection, portId).kinds,
    description: "",
    isOptional: false,
  };
  return { inputs: isInput ? [] : [port], outputs: isInput ? [port] : [] };
}
