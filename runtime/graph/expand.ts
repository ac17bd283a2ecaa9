import { rememberedFor } from "../../math/lazy.js";
import type { Catalog } from "../block/catalog.js";
import { type BlockDefinition, RESERVED_KEYS, withInputsFor } from "../block/definition.js";
import { Port, type Ports } from "../block/port.js";
import { fail, Problems } from "../input-error.js";
import { LIMITS } from "../limits.js";
import { type JsonNode, membersOf } from "../text/json-tree.js";
import { listed, quoted, suggest } from "../text/phrases.js";
import { applyPatch, type Entry, type GraphDocument, readDocument, type Written } from "./document.js";
import { defaultPort, holds, type Instance, type Netlist } from "./netlist.js";
import { repetitionOf, standingOf } from "./repetition.js";
import { Scope } from "./scope.js";
import { type Sources, shippedNames } from "./sources.js";
import { addWires, parseChain } from "./wiring.js";

/** A graph being opened, within the graphs that use it. */
interface Level {
  readonly document: GraphDocument;
  readonly scope: Scope;
  /** Parts defined in place, here or further out. */
  readonly parts: ReadonlyMap<string, JsonNode>;
  /** The parts being opened, outermost first. */
  readonly ancestors: readonly { tree: JsonNode; type: string }[];
  /** While a copy or round is being built: the variable that numbers it. */
  readonly index?: readonly [name: string, value: Written];
}

/** Builds a graph's variables and resources, opens its parts, and lays its wires. */
export function expand(
  document: GraphDocument,
  catalog: Catalog,
  sources: Sources,
  problems: Problems,
): Netlist {
  if (document.inputs.size + document.parameters.size > 0) {
    fail(
      document.place,
      "this is a part, since it has inputs or parameters; use it as a block's type in a graph",
    );
  }
  const netlist: Netlist = {
    scope: new Scope(catalog, sources, "", new Problems()),
    instances: new Map(),
    wires: new Map(),
    orphans: new Map(),
    repetitions: new Map(),
  };
  const ancestors = [{ tree: sources.read(sources.entry), type: sources.name }];
  new Expander(netlist, catalog, sources, problems).open({
    document,
    scope: netlist.scope,
    parts: document.parts,
    ancestors,
  });
  return netlist;
}

class Expander {
  constructor(
    readonly netlist: Netlist,
    readonly catalog: Catalog,
    readonly sources: Sources,
    readonly problems: Problems,
  ) {}

  open(level: Level): void {
    const { document, scope } = level;
    const { problems, netlist } = this;
    for (const [name, node] of document.variables) problems.attempt(() => scope.defineVariable(name, node));
    for (const [name, entry] of document.resources) problems.attempt(() => scope.defineResource(name, entry));
    for (const name of scope.names) problems.attempt(() => scope.get(name));

    for (const [name, entry] of document.blocks) this.#stand(name, entry, level);
    addWires(netlist, document, scope.prefix, problems);
  }

  /** Adds a block once, or once for each of its copies or rounds. */
  #stand(name: string, written: Entry, level: Level): void {
    const { problems, netlist } = this;
    const id = level.scope.prefix + name;
    const type = String(written.members.get("type")?.value);
    const { own: entry, standing } = standingOf(written, (key) => this.#hasParameter(written, key, level));
    const broken: Instance = {
      id,
      type,
      entry,
      standing,
      scope: level.scope,
      inputs: {},
      outputs: {},
      role: "broken",
    };
    const add = (instance: Instance, index?: Level["index"]): void => {
      this.#requireRoom();
      netlist.instances.set(instance.id, instance);
      const built = problems.attempt(() =>
        this.#instantiate(name, instance, { ...level, scope: instance.scope, index }),
      );
      netlist.instances.set(instance.id, built ?? instance);
    };
    const found = problems.attempt(() => [repetitionOf(id, standing, level.scope)]);
    const repetition = found?.[0];
    if (!found) netlist.instances.set(id, broken);
    else if (!repetition) add(broken);
    else {
      netlist.repetitions.set(id, repetition);
      for (const [i, copy] of repetition.ids.entries()) {
        if (level.document.blocks.has(`${name}[${i + 1}]`))
          problems.add(
            entry.place,
            `"${name}[${i + 1}]" names both a block and a ${repetition.index} of this one; rename one`,
            id,
          );
        const index = [repetition.index, { value: i + 1, place: repetition.place }] as const;
        add({ ...broken, id: copy, copyOf: id, scope: level.scope.withIndex(...index) }, index);
      }
    }
  }

  #hasParameter({ members }: Entry, key: string, level: Level): boolean {
    const type = members.get("type");
    if (!type) return false;
    const definition = level.parts.has(String(type.value)) ? undefined : this.catalog.find(String(type.value));
    if (definition) return Object.hasOwn(definition.params, key);
    const part = new Problems().attempt(() =>
      readDocument(level.parts.get(String(type.value)) ?? this.#readPart(type, "", level), this.sources),
    );
    return part !== undefined && (part.parameters.has(key) || part.variables.has(key));
  }

  #requireRoom(): void {
    const { instances, repetitions } = this.netlist;
    if (instances.size < LIMITS.blocks) return;
    const [most] = [...repetitions.values()].sort((a, b) => b.ids.length - a.ids.length);
    this.problems.add(
      most?.place,
      `the graph has more than ${LIMITS.blocks} blocks once its parts are opened; use fewer${most ? ` than these ${most.ids.length} ${most.index === "copy" ? "copies" : "rounds"}` : ""}`,
    );
    this.problems.throwIfAny();
  }

  #instantiate(name: string, instance: Instance, level: Level): Instance {
    const { id, entry, scope, type } = instance;
    const { document } = level;
    if (/^$|^\s|\s$|\.|->/.test(name))
      fail(entry.place, `wires could not name ${quoted(name)}; leave out ".", "->" and outer spaces`);
    if (document.inputs.has(name) || document.outputs.has(name))
      fail(entry.place, `"${name}" names both a port and a block; rename one`);
    const written = entry.members.get("type");
    if (!written) {
      const typed = [...document.blocks]
        .filter(([, { members }]) => members.has("type"))
        .map(([other]) => other);
      fail(
        entry.place,
        `this block has no "type"; add one. If it should patch another block, ${suggest(name, typed)}`,
        id,
      );
    }

    const definition = level.parts.has(type) ? undefined : this.catalog.find(type);
    if (definition?.category === "resource")
      fail(written.place, `${type} is a resource type; move it under "resources"`, id);
    if (!definition) return this.#openPart(instance, written, level);

    const block = { ...instance, inputs: definition.inputs, outputs: definition.outputs };
    const idle = idleRole(block);
    if (idle && !definition.inputsFor) return this.#leaveIdle(block, idle, definition);
    const settings = this.problems.attempt(() => scope.settingsOf(definition, entry, id));
    if (!settings && definition.inputsFor) return instance;
    const own = settings ? scope.blaming(entry, id, () => withInputsFor(definition, settings)) : definition;
    const settled = { ...block, inputs: own.inputs };
    return idle
      ? this.#leaveIdle(settled, idle, own)
      : { ...settled, role: "block", definition: own, settings };
  }

  #openPart(instance: Instance, written: JsonNode, outer: Level): Instance {
    const { id, entry, type } = instance;
    const tree = outer.parts.get(type) ?? this.#readPart(written, id, outer);
    const ancestors = [...outer.ancestors, { tree, type }];
    const repeat = outer.ancestors.findIndex((ancestor) => ancestor.tree === tree);
    if (repeat >= 0 || ancestors.length > LIMITS.nesting) {
      const loop = ancestors.slice(Math.max(0, repeat)).map((ancestor) => ancestor.type);
      fail(
        written.place,
        `the sub-graph "${type}" includes itself (${loop.join(" -> ")}); use another type here`,
        id,
      );
    }
    const patches = entry.patches.map((patch) => ({ author: outer.scope, ...patch }));
    const document = withoutTakenPorts(
      patches.reduce(applyPatch, readDocument(tree, this.sources)),
      this.sources,
    );
    const part = {
      ...instance,
      document,
      inputs: portsOf(document.inputs),
      outputs: portsOf(document.outputs),
    };
    const idle = idleRole(part);
    if (idle) return this.#leaveIdle(part, idle);

    const scope = new Scope(this.catalog, this.sources, `${id}.`, outer.scope.warnings, outer.scope);
    const given = this.problems.attempt(() => argumentsOf(document, entry, outer.scope, id));
    if (!given) return { ...part, role: "broken" };
    const variables = new Map([
      ...(outer.index && !document.resources.has(outer.index[0]) ? [outer.index] : []),
      ...document.variables,
      ...given,
    ]);
    this.open({
      document: { ...document, variables },
      scope,
      parts: new Map([...document.parts, ...outer.parts]),
      ancestors,
    });
    return { ...part, role: "part", inside: scope };
  }

  #readPart({ value, place }: JsonNode, id: string, { parts }: Level): JsonNode {
    const key = this.sources.locate(String(value), place);
    if (key) return this.sources.read(key, place);
    const known = [
      ...parts.keys(),
      ...this.catalog.all("block").map(({ type }) => type),
      ...shippedNames("parts"),
    ];
    const guess = suggest(String(value), known);
    const mend = guess.endsWith("?") ? guess : 'see "linkflow list", or load its plugin with --plugin';
    return fail(place, `unknown block type ${quoted(value)}; ${mend}`, id);
  }

  /** An omitted block gives nothing. A bypassed one has its main output joined straight to its main input. */
  #leaveIdle(instance: Instance, role: "omitted" | "bypassed", definition?: BlockDefinition): Instance {
    if (role === "omitted") return { ...instance, role };
    const { id, entry, inputs, outputs, scope } = instance;
    const place = entry.members.get("bypass")?.place ?? entry.place;
    const [input, output] = [defaultPort(inputs, "in"), defaultPort(outputs, "out")];
    if (!input || !output)
      fail(place, "only a block with one main input and output can be bypassed; rewire around this one", id);
    const [takes, gives] = [inputs[input], outputs[output]];
    if (
      definition &&
      !takes.kinds.some((kind) => gives.accepts(kind)) &&
      !gives.kinds.some((kind) => takes.accepts(kind))
    ) {
      fail(
        place,
        `it turns ${listed(takes.kinds)} into ${listed(gives.kinds)}, so it cannot be bypassed; replace it instead`,
        id,
      );
    }
    const [from, to] = [`${id}.${input}`, `${id}.${output}`];
    this.netlist.wires.set(to, { from, to, place, depth: scope.prefix.split(".").length, isBypass: true });
    return { ...instance, role: "bypassed" };
  }
}

function idleRole(instance: Instance): "omitted" | "bypassed" | undefined {
  if (holds(instance, "omit")) return "omitted";
  return holds(instance, "bypass") ? "bypassed" : undefined;
}

/** A part's ports take their kinds from the blocks behind them. */
const portsOf = rememberedFor(
  (declared: ReadonlyMap<string, JsonNode>): Ports =>
    Object.fromEntries([...declared].map(([name, { value }]) => [name, new Port([], "one", String(value))])),
);

/** A parameter is what the block gives, or else the outer graph's value of that name, or else its default. */
function argumentsOf(part: GraphDocument, entry: Entry, outer: Scope, id: string): Map<string, Written> {
  const given = new Map<string, Written>();
  for (const [name, node] of entry.members) {
    if (part.parameters.has(name) || part.variables.has(name)) given.set(name, { author: outer, ...node });
    else if (!RESERVED_KEYS.includes(name) && !entry.leftOver.has(name)) {
      const mend = suggest(name, [...part.parameters.keys(), ...part.variables.keys()], "remove it");
      fail(node.keyPlace ?? node.place, `unknown parameter "${name}"; ${mend}`, id);
    }
  }
  for (const [name, declaration] of part.parameters) {
    if (given.has(name)) continue;
    const fallback = outer.has(name)
      ? { author: outer, value: `@${name}`, place: entry.place }
      : membersOf(declaration).get("default");
    if (!fallback)
      fail(entry.place, `"${name}" is missing; give it here, or as a variable or resource of that name`, id);
    given.set(name, fallback);
  }
  return given;
}

/** A shipped part may have gained a port since a user put a block of that name into it. The block then has the name. */
function withoutTakenPorts(part: GraphDocument, sources: Sources): GraphDocument {
  const taken = [...part.inputs, ...part.outputs]
    .filter(
      ([name, { place }]) => part.blocks.has(name) && !["in", "out"].includes(name) && !sources.isUsers(place),
    )
    .map(([name]) => name);
  if (taken.length === 0) return part;
  const others = (ports: GraphDocument["inputs"]): GraphDocument["inputs"] =>
    new Map([...ports].filter(([name]) => !taken.includes(name)));
  const isKept = (chain: JsonNode): boolean =>
    sources.isUsers(chain.place) || !parseChain(chain).some(({ name }) => taken.includes(name));
  const wires = part.wires.map((layer) => ({ ...layer, chains: layer.chains.filter(isKept) }));
  return { ...part, inputs: others(part.inputs), outputs: others(part.outputs), wires };
}
