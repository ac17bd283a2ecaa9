import type { GraphDocument } from "../../runtime/graph/document.js";
import type { Graph } from "../../runtime/graph/graph.js";
import {
  defaultPort,
  type Instance,
  instanceNamed,
  isWithin,
  type Netlist,
  splitPortId,
  writtenId,
} from "../../runtime/graph/netlist.js";
import type { Scope } from "../../runtime/graph/scope.js";
import { type Link, parseChain, stepsOf, withoutIndex } from "../../runtime/graph/wiring.js";
import { fail } from "../../runtime/input-error.js";
import { type JsonPath, keysAt, nodeAt, removeValue, setValue } from "../../runtime/text/json-edit.js";
import type { Position, Section } from "./protocol.js";

export const prefixOf = (level: readonly string[]): string => level.map((name) => `${name}.`).join("");
export const linkText = ({ name, port }: Link): string => (port === undefined ? name : `${name}.${port}`);

/** Where edits inside a part are written: in its definition if the file holds that, and else as a patch to this use. */
export function basePathOf(text: string, netlist: Netlist, level: readonly string[]): JsonPath {
  if (level.length === 0) return [];
  const part = netlist.instances.get(level.join("."));
  if (!part?.document)
    fail(
      undefined,
      `the file has no part ${level.join(".")} to edit; go back to the graph, or untick the variant that adds it`,
    );
  if (nodeAt(text, ["parts", part.type]) && part.entry.patches.length === 0) return ["parts", part.type];
  // An edit inside one copy is an edit of them all.
  return [...basePathOf(text, netlist, level.slice(0, -1)), "blocks", splitPortId(part.copyOf ?? part.id)[1]];
}

/**
 * The text of a graph, seen from its top or from inside one part. What the file only inherits, from the graph that it
 * extends or from a part, is changed by a patch; what it says itself is changed in place.
 */
export class LevelText {
  readonly prefix: string;
  readonly base: JsonPath;
  readonly #layoutPrefix: string;
  #read?: { text: string; graph: Graph };

  constructor(
    public text: string,
    readonly level: readonly string[],
    readonly graphOf: (text: string) => Graph,
  ) {
    this.prefix = prefixOf(level);
    this.base = basePathOf(text, this.netlist, level);
    this.#layoutPrefix = level.length > 0 ? `${writtenId(this.netlist, level.join("."))}.` : "";
  }

  get graph(): Graph {
    if (this.#read?.text !== this.text) this.#read = { text: this.text, graph: this.graphOf(this.text) };
    return this.#read.graph;
  }

  get netlist(): Netlist {
    return this.graph.inspect().netlist;
  }

  get document(): GraphDocument {
    return this.netlist.instances.get(this.level.join("."))?.document ?? this.graph.document;
  }

  get scope(): Scope {
    return this.netlist.instances.get(this.level.join("."))?.inside ?? this.netlist.scope;
  }

  instance(name: string): Instance | undefined {
    return instanceNamed(this.netlist, this.prefix + name);
  }

  pathOf(section: Section, name: string): JsonPath {
    return [...(section === "blocks" ? this.base : []), section, name];
  }

  isTaken(name: string): boolean {
    return (["blocks", "inputs", "outputs"] as const).some((section) => this.document[section].has(name));
  }

  /** The stem, or else the first free one of stem2, stem3, ... */
  freeName(stem: string, isTaken = (name: string): boolean => this.isTaken(name)): string {
    let name = stem;
    for (let number = 2; isTaken(name); number++) name = `${stem}${number}`;
    return name;
  }

  /** The wires in force, as they are written. */
  get steps(): [source: Link, sink: Link][] {
    const laid = new Set(
      [...this.netlist.wires.values()].filter(({ to }) => to.startsWith(this.prefix)).map(({ place }) => place),
    );
    return this.document.wires
      .flatMap(({ chains }) => chains.flatMap((chain) => stepsOf(parseChain(chain), this.netlist, this.prefix)))
      .filter(([, sink]) => laid.has(sink.place));
  }

  remove(section: Section, name: string): void {
    const isPort = section === "blocks" && !this.document.blocks.has(name) && this.isTaken(name);
    if (isPort && this.base.at(-2) !== "parts")
      fail(undefined, `${name} is a port of a part that is defined elsewhere; unwire it instead`);
    const own = isPort ? (this.document.inputs.has(name) ? "inputs" : "outputs") : section;
    const path = isPort ? [...this.base, own, name] : this.pathOf(section, name);
    if (section === "blocks") {
      this.dropSteps((source, sink) =>
        [source, sink].some((link) => link.name === name || withoutIndex(link.name) === name),
      );
      this.forgetPositions((id) => isWithin(id, name));
    }
    this.text = removeValue(this.text, path);
    if ((section === "blocks" ? this.document : this.graph.document)[own].has(name))
      this.text = setValue(this.text, path, null);
  }

  wire(from: string, to: string): void {
    this.#dropStepsInto(to);
    const short = (end: string, side: "inputs" | "outputs"): string => {
      const [block, port] = end.split(".");
      return defaultPort(this.instance(block)?.[side] ?? {}, side === "inputs" ? "in" : "out") === port
        ? block
        : end;
    };
    this.append("wires", `${short(from, "outputs")} -> ${short(to, "inputs")}`);
  }

  unwire(to: string): void {
    this.#dropStepsInto(to);
    if ([...this.netlist.wires.values()].some((wire) => (wire.written ?? wire).to === this.prefix + to))
      this.append("unwire", to);
  }

  append(list: string, item: string): void {
    const path = [...this.base, list];
    this.text = setValue(this.text, [...path, nodeAt(this.text, path)?.children?.length ?? 0], item);
  }

  positionOf(name: string): Position | undefined {
    const items = this.graph.document.layout.get(this.#layoutPrefix + name)?.value;
    return Array.isArray(items) ? [Number(items[0].value), Number(items[1].value)] : undefined;
  }

  place(positions: Readonly<Record<string, Position>>): void {
    for (const [name, position] of Object.entries(positions))
      this.text = setValue(this.text, ["layout", this.#layoutPrefix + name], position.map(Math.round));
  }

  /** `isChosen` gets paths from this level. */
  forgetPositions(isChosen: (id: string) => boolean): void {
    const isOwn = (key: string): boolean =>
      key.startsWith(this.#layoutPrefix) && isChosen(key.slice(this.#layoutPrefix.length));
    for (const key of keysAt(this.text, ["layout"]).filter(isOwn))
      this.text = removeValue(this.text, ["layout", key]);
    if (keysAt(this.text, ["layout"]).length === 0) this.text = removeValue(this.text, ["layout"]);
    for (const key of [...this.graph.document.layout.keys()].filter(isOwn))
      this.text = setValue(this.text, ["layout", key], null);
  }

  /** "check" is "check.in". */
  inputOf({ name, port }: Link, netlist: Netlist = this.netlist): string {
    const { inputs = {} } = instanceNamed(netlist, this.prefix + name) ?? {};
    return [name, port ?? (Object.hasOwn(inputs, "in") ? "in" : defaultPort(inputs, "in"))]
      .filter(Boolean)
      .join(".");
  }

  #dropStepsInto(to: string): void {
    const { netlist } = this;
    this.dropSteps((_, sink) => this.inputOf(sink, netlist) === to);
  }

  /** Cuts the file's own chains at the chosen steps. A chain's first piece keeps its place. */
  dropSteps(isDropped: (source: Link, sink: Link) => boolean): void {
    const { netlist } = this;
    const path = [...this.base, "wires"];
    for (const [i, { value }] of [...(nodeAt(this.text, path)?.children ?? []).entries()].reverse()) {
      const links = parseChain({ value, place: { file: "a wire" } });
      const steps = stepsOf(links, netlist, this.prefix);
      const isKept = steps.map(([source, sink]) => !isDropped(source, sink));
      if (isKept.every(Boolean)) continue;
      const pieces: string[] = [];
      for (const [at, [source, sink]] of steps.entries()) {
        if (isKept[at])
          pieces.push(
            `${isKept[at - 1] ? pieces.pop() : linkText(source)} -> ${linkText(isKept[at + 1] ? links[at + 1] : sink)}`,
          );
      }
      this.text =
        pieces.length > 0 ? setValue(this.text, [...path, i], pieces[0]) : removeValue(this.text, [...path, i]);
      for (const piece of pieces.slice(1)) this.append("wires", piece);
    }
  }
}
