import type { Graph } from "../../runtime/graph/graph.js";
import {
  defaultPort,
  type Instance,
  instanceNamed,
  type Netlist,
  writtenId,
} from "../../runtime/graph/netlist.js";
import { STANDING_KEYS } from "../../runtime/graph/repetition.js";
import { type Link, parseChain, stepsOf, withoutIndex } from "../../runtime/graph/wiring.js";
import { fail } from "../../runtime/input-error.js";
import { type JsonPath, nodeAt, removeValue, setValue } from "../../runtime/text/json-edit.js";
import type { Json } from "../../runtime/text/json-tree.js";
import { readValue } from "../../runtime/text/read-value.js";
import { resourcesFor } from "./forms.js";
import type { Edit, Section } from "./protocol.js";
import { prefixOf } from "./view.js";

/**
 * Changes a graph's text. What the file only inherits, from the graph that it extends or from a part, is changed
 * by a patch; what it says itself is changed in place.
 */
export class GraphEditor {
  readonly #prefix: string;
  /** Where the open part's patch is written. */
  readonly #base: JsonPath;

  constructor(
    public text: string,
    level: readonly string[],
    readonly graphOf: (text: string) => Graph,
  ) {
    this.#prefix = prefixOf(level);
    // An edit inside one copy is an edit of them all.
    const written = level.length > 0 ? writtenId(this.#netlist, level.join(".")).split(".") : [];
    this.#base = written.flatMap((name) => ["blocks", name]);
  }

  /** Returns the name of what was added, if anything was. */
  apply(edit: Edit): string | undefined {
    if (edit.action === "add") return this.#add(edit.type, edit.name);
    if (edit.action === "wire") this.#wire(edit.from, edit.to);
    else if (edit.action === "unwire") this.#unwire(edit.to);
    else if (edit.action === "remove" || (edit.key === undefined && edit.value.trim() === ""))
      this.#remove(edit.section, edit.name);
    else this.#set(edit.section, edit.name, edit.key, edit.value.trim());
    return undefined;
  }

  get #netlist(): Netlist {
    return this.graphOf(this.text).inspect().netlist;
  }

  #instance(name: string): Instance | undefined {
    return instanceNamed(this.#netlist, this.#prefix + name);
  }

  #pathOf(section: Section, name: string): JsonPath {
    return [...(section === "blocks" ? this.#base : []), section, name];
  }

  #add(type: string, given?: string): string {
    const { catalog } = this.graphOf(this.text);
    const definition = catalog.find(type);
    const { scope } = this.#netlist;
    const section = definition?.category === "resource" ? "resources" : "blocks";
    const isTaken = (name: string): boolean =>
      section === "blocks" ? this.#instance(name) !== undefined : scope.has(name);
    if (given && isTaken(given)) fail(undefined, `the name "${given}" is taken; choose another`);

    const properties = definition?.category === "resource" ? definition.properties : {};
    const isCounter = /error-counter|message-sink/.test(type) && !this.#prefix;
    const stem =
      isCounter && !isTaken("total")
        ? "total"
        : "k" in properties
          ? "code"
          : "bitsPerLabel" in properties
            ? "modem"
            : type;
    let name = given || stem;
    for (let number = 2; isTaken(name); number++) name = `${stem}${number}`;

    // Needed parameters start as the only thing that they could be: a fitting resource, or the variable of their name.
    const guesses = Object.entries(definition?.params ?? {}).flatMap(([key, parameter]): [string, Json][] => {
      const [guess] = parameter.resourceClasses
        ? resourcesFor(parameter, scope)
        : scope.has(key)
          ? [`= ${key}`]
          : [];
      return parameter.required && guess && parameter.schema.type !== "array" ? [[key, guess]] : [];
    });
    this.text = setValue(this.text, this.#pathOf(section, name), { type, ...Object.fromEntries(guesses) });
    return name;
  }

  #entry(section: Section, name: string): { members?: ReadonlyMap<string, unknown> } | undefined {
    if (section === "blocks") {
      const { entry, standing = [] } = this.#instance(name) ?? {};
      return entry && { members: new Map([...entry.members, ...standing]) };
    }
    return this.graphOf(this.text).document[section].get(name) as object | undefined;
  }

  #set(section: Section, name: string, key: string | undefined, value: string): void {
    const path = [...this.#pathOf(section, name), ...(key === undefined ? [] : [key])];
    if (value === "") {
      this.text = removeValue(this.text, path);
      if (this.#entry(section, name)?.members?.has(key ?? "")) this.text = setValue(this.text, path, null);
      return;
    }
    const json = readValue(value);
    this.text = setValue(this.text, path, section === "sweep" ? value : json === Infinity ? "inf" : json);
    if (key !== "type") return;
    // The old type's parameters go with it, unless the new one takes them.
    const instance = this.#instance(name);
    const part = section === "blocks" ? instance?.document : undefined;
    const params = part
      ? [...part.parameters.keys(), ...part.variables.keys()]
      : Object.keys(this.graphOf(this.text).catalog.find(value)?.params ?? {});
    const members =
      nodeAt(this.text, this.#pathOf(section, name))?.children?.map(({ children }) =>
        String(children?.[0].value),
      ) ?? [];
    for (const member of members.filter(
      (each) => ![...params, ...STANDING_KEYS, "type", "description", "bypass"].includes(each),
    )) {
      this.text = removeValue(this.text, [...this.#pathOf(section, name), member]);
    }
  }

  #remove(section: Section, name: string): void {
    if (section === "blocks")
      this.#dropSteps((source, sink) =>
        [source, sink].some((link) => link.name === name || withoutIndex(link.name) === name),
      );
    this.text = removeValue(this.text, this.#pathOf(section, name));
    if (this.#entry(section, name)) this.text = setValue(this.text, this.#pathOf(section, name), null);
  }

  #wire(from: string, to: string): void {
    this.#dropStepsInto(to);
    const short = (end: string, side: "inputs" | "outputs"): string => {
      const [block, port] = end.split(".");
      return defaultPort(this.#instance(block)?.[side] ?? {}, side === "inputs" ? "in" : "out") === port
        ? block
        : end;
    };
    this.#append("wires", `${short(from, "outputs")} -> ${short(to, "inputs")}`);
  }

  #unwire(to: string): void {
    this.#dropStepsInto(to);
    if ([...this.#netlist.wires.values()].some((wire) => (wire.written ?? wire).to === this.#prefix + to))
      this.#append("unwire", to);
  }

  #append(list: string, item: string): void {
    this.text = setValue(
      this.text,
      [...this.#base, list, nodeAt(this.text, [...this.#base, list])?.children?.length ?? 0],
      item,
    );
  }

  #dropStepsInto(to: string): void {
    const netlist = this.#netlist;
    const portOf = ({ name, port }: Link): string | undefined => {
      const { inputs = {} } = instanceNamed(netlist, this.#prefix + name) ?? {};
      return port ?? (Object.hasOwn(inputs, "in") ? "in" : defaultPort(inputs, "in"));
    };
    this.#dropSteps((_, sink) => [sink.name, portOf(sink)].filter(Boolean).join(".") === to);
  }

  /** Cuts the file's own chains at the chosen steps. A chain's first piece keeps its place. */
  #dropSteps(isDropped: (source: Link, sink: Link) => boolean): void {
    const netlist = this.#netlist;
    const path = [...this.#base, "wires"];
    const textOf = ({ name, port }: Link): string => (port === undefined ? name : `${name}.${port}`);
    for (const [i, { value }] of [...(nodeAt(this.text, path)?.children ?? []).entries()].reverse()) {
      const links = parseChain({ value, place: { file: "a wire" } });
      const steps = stepsOf(links, netlist, this.#prefix);
      const isKept = steps.map(([source, sink]) => !isDropped(source, sink));
      if (isKept.every(Boolean)) continue;
      const pieces: string[] = [];
      for (const [at, [source, sink]] of steps.entries()) {
        if (isKept[at])
          pieces.push(
            `${isKept[at - 1] ? pieces.pop() : textOf(source)} -> ${textOf(isKept[at + 1] ? links[at + 1] : sink)}`,
          );
      }
      this.text =
        pieces.length > 0 ? setValue(this.text, [...path, i], pieces[0]) : removeValue(this.text, [...path, i]);
      for (const piece of pieces.slice(1)) this.#append("wires", piece);
    }
  }
}
