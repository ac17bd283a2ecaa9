// What a wire means when a block at either end stands several times.
import { findPort, isList, portNames } from "../block/port.js";
import { fail, type Place, type Problems } from "../input-error.js";
import { suggest } from "../text/phrases.js";
import { type Instance, instanceNamed, type Netlist } from "./netlist.js";
import type { Repetition } from "./repetition.js";

/** One end of a written wire. A part's own port has no instance. */
export interface End {
  /** The port's id as written. */
  readonly id: string;
  readonly port: string;
  readonly instance?: Instance;
  readonly repetition?: Repetition;
  /** For "name[*]" and "name[others]": what stands in the brackets. */
  readonly gathers?: "*" | "others";
}

/** The inputs that a wire to this end feeds. A carried input takes the wire in the first round only. */
export function inputsAt({ id, port, repetition }: End): string[] {
  if (!repetition) return [id];
  const isCarried = [...repetition.carry.values()].some(({ value }) => value === port);
  return repetition.ids.slice(0, isCarried ? 1 : undefined).map((copy) => `${copy}.${port}`);
}

/** The wires, from output to input, that one written wire stands for. */
export function spread(source: End, sink: End, place: Place): [from: string, to: string][] {
  const inputs = inputsAt(sink);
  const { repetition, instance, port, gathers } = source;
  if (!repetition) {
    if (gathers && instance?.role !== "broken")
      fail(place, `${instance?.id ?? port} has no copies or rounds to gather; remove [${gathers}]`);
    const isDealt = instance?.outputs[port]?.multiplicity === "numbered";
    if (isDealt && !sink.repetition && sink.instance?.role !== "broken")
      fail(place, `${source.id} is numbered; write ${source.id}1, or wire it to copies`);
    return inputs.map((to, i) => [isDealt ? `${source.id}${i + 1}` : source.id, to]);
  }
  const outputs = repetition.ids.map((copy) => `${copy}.${port}`);
  if (!gathers && repetition.index === "round") return inputs.map((to) => [outputs[outputs.length - 1], to]);
  if (gathers === "others" && !sink.repetition)
    fail(place, `"others" are those beside a copy, but ${sink.id} stands once; write [*]`);
  if (gathers !== "*" && sink.repetition) {
    if (inputs.length !== outputs.length)
      fail(
        place,
        `${source.id} stands ${outputs.length} times and ${sink.id} ${inputs.length}, so they cannot be paired; give both the same count, or gather with [*]`,
      );
    if (!gathers) return inputs.map((to, i) => [outputs[i], to]);
  }
  if (sink.instance?.role === "broken") return [];
  const list = listAt(sink);
  const sourcesOf = (copy: number): string[] => outputs.filter((_, i) => gathers !== "others" || i !== copy);
  if (!list && gathers === "others" && outputs.length === 2)
    return inputs.map((to, i) => [sourcesOf(i)[0], to]);
  if (!list) {
    const choice = repetition.ids[0].slice(instance?.scope.prefix.length);
    fail(
      place,
      `${source.id} stands ${outputs.length} times, but ${sink.id} takes one wire; name one, as in "${choice}", or gather them in a block with numbered inputs, such as pick or sum`,
    );
  }
  return inputs.flatMap((to, copy) =>
    sourcesOf(copy).map((from, i): [string, string] => [
      from,
      `${to.slice(0, -sink.port.length)}${list.key}${list.first + i}`,
    ]),
  );
}

/** The numbered input that gathered wires go to, and the number that the first one takes. */
function listAt({ instance, port }: End): { key: string; first: number } | undefined {
  const inputs = instance?.inputs ?? {};
  const found = Object.hasOwn(inputs, port)
    ? { key: port, port: inputs[port], index: 0 }
    : findPort(inputs, port);
  return found && isList(found.port) ? { key: found.key, first: (found.index ?? 0) + 1 } : undefined;
}

/** Hands each round's carried outputs on to the next, and checks the names in "carry" and "until". */
export function carryOn(netlist: Netlist, id: string, problems: Problems): void {
  const { ids, carry, until } = netlist.repetitions.get(id) as Repetition;
  const instance = instanceNamed(netlist, id) as Instance;
  const isPort = (side: "inputs" | "outputs", name: string, place: Place): boolean => {
    const exists = findPort(instance[side], name) !== undefined;
    if (!exists && instance.role !== "broken")
      problems.add(
        place,
        `${id} has no ${side.slice(0, -1)} "${name}"; ${suggest(name, portNames(instance[side]))}`,
      );
    return exists;
  };
  if (until) isPort("outputs", String(until.value), until.place);
  const depth = id.split(".").length - 1;
  for (const [output, { value: input, place, keyPlace = place }] of carry) {
    if (!isPort("outputs", output, keyPlace) || !isPort("inputs", String(input), place)) continue;
    for (const [i, next] of ids.slice(1).entries()) {
      const to = `${next}.${input}`;
      if (netlist.wires.has(to)) problems.add(place, `${to} is both carried and wired; remove one of the two`);
      netlist.wires.set(to, { from: `${ids[i]}.${output}`, to, place, depth, isCarried: true });
    }
  }
}
