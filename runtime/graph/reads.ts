import type { Definition } from "../block/definition.js";
import { parameterNamed } from "../block/parameter.js";
import type { Values } from "../block/settings.js";
import type { Place } from "../input-error.js";
import type { Entry, Written } from "./document.js";
import { followUpstream, type Instance, lineageOf, splitPortId } from "./netlist.js";
import type { Plan } from "./plan.js";
import { recipeOf } from "./resource-cache.js";
import type { Scope } from "./scope.js";

export const placeKey = ({ file, line, column }: Place): string => `${file}:${line}:${column}`;

/** The written values that a run really reads: the settings of the blocks in use, and all that those look up. */
export class Reads {
  /** The blocks and parts that frames pass through, bypassed ones included. */
  readonly instances = new Set<Instance>();
  readonly #places = new Set<string>();
  readonly #names = new Map<Scope, Set<string>>();

  constructor(plan: Plan) {
    const { netlist } = plan;
    for (const { id, sources } of plan.blocksInUse()) {
      const wires = [...sources.keys()].flatMap((input) => followUpstream(netlist, `${id}.${input}`).path);
      for (const passed of [id, ...wires.map(({ to }) => splitPortId(to)[0])].flatMap(lineageOf)) {
        const instance = netlist.instances.get(passed);
        if (instance) this.instances.add(instance);
      }
    }
    for (const { scope, entry, definition, settings } of this.instances)
      this.#readEntry(scope, entry, definition, settings);
    for (const { scope, standing, role } of [...netlist.instances.values()].filter(
      (each) => this.instances.has(each) || each.role === "omitted",
    ))
      for (const [key, node] of standing ?? [])
        if (key !== "ideal" || role === "block" || role === "part") this.#readValue(scope, node);
  }

  has(place: Place): boolean {
    return this.#places.has(placeKey(place));
  }

  hasName(scope: Scope, name: string): boolean {
    return this.#names.get(scope)?.has(name) ?? false;
  }

  /** Every variable, parameter and resource that is read, in any scope. */
  get names(): string[] {
    return [...this.#names.values()].flatMap((names) => [...names]);
  }

  #readEntry(scope: Scope, { members }: Entry, definition?: Definition, settings: Values = {}): void {
    for (const [key, node] of members) {
      const parameter = definition?.params[parameterNamed(definition.params, key) ?? ""];
      if (
        key === "type" ||
        key === "bypass" ||
        (parameter && parameter.traits.usedOnly?.holds(settings) !== false)
      )
        this.#readValue(scope, node);
    }
  }

  #readValue(scope: Scope, node: Written): void {
    this.#places.add(placeKey(node.place));
    for (const [owner, name] of scope.namesReadBy(node)) {
      if (this.hasName(owner, name)) continue;
      this.#names.set(owner, (this.#names.get(owner) ?? new Set<string>()).add(name));
      const written = owner.definitionOf(name);
      if (!written) continue;
      if ("value" in written) this.#readValue(owner, written);
      else {
        const recipe = recipeOf(owner.get(name));
        this.#readEntry(owner, written, recipe?.definition, recipe?.settings);
      }
    }
  }
}
