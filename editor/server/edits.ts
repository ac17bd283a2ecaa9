import { factsOf } from "../../runtime/graph/fingerprint.js";
import type { Graph } from "../../runtime/graph/graph.js";
import { splitPortId } from "../../runtime/graph/netlist.js";
import { STANDING_KEYS } from "../../runtime/graph/repetition.js";
import { fail, Problems } from "../../runtime/input-error.js";
import { keysAt, removeValue, setValue } from "../../runtime/text/json-edit.js";
import type { Json } from "../../runtime/text/json-tree.js";
import { listed } from "../../runtime/text/phrases.js";
import { readValue } from "../../runtime/text/read-value.js";
import { resourcesFor } from "./forms.js";
import { group, paste, renameBlock, renameResource, requireName } from "./fragments.js";
import { LevelText } from "./level-text.js";
import type { Edit, Position, Section } from "./protocol.js";
import { asVariant } from "./variant-patch.js";

/** Applies the page's edits to a graph's text. */
export class GraphEditor extends LevelText {
  /** What the edits did beside what was asked. */
  readonly notices: string[] = [];

  /** Returns the names of what was added or renamed. */
  apply(edit: Edit): string[] {
    switch (edit.action) {
      case "add":
        return [this.#add(edit.type, edit.name, edit.at)];
      case "paste":
        return paste(this, edit.fragment);
      case "group":
        return this.#mindingVariants(() => [group(this, edit.names, edit.name.trim())]);
      case "rename":
        return this.#mindingVariants(() => [
          (edit.section === "blocks" ? renameBlock : renameResource)(this, edit.name, edit.to.trim()),
        ]);
      case "variant":
        this.text = asVariant(edit.base, this.text, edit.name.trim(), this.graphOf);
        break;
      case "place":
        if (edit.positions) this.place(edit.positions);
        else this.forgetPositions((id) => !id.includes("."));
        break;
      case "wire":
        this.wire(edit.from, edit.to);
        break;
      case "unwire":
        this.unwire(edit.to);
        break;
      default:
        if (edit.action === "remove" || (edit.key === undefined && edit.value.trim() === ""))
          this.remove(edit.section, edit.name);
        else this.#set(edit.section, edit.name, edit.key, edit.value.trim());
    }
    return [];
  }

  /** Variants name blocks and set variables, so a block that moves or changes its name may leave some behind. */
  #mindingVariants(change: () => string[]): string[] {
    const variants = [...this.graph.document.variants.keys()];
    const state = (): { effects: string[]; counter?: string } => ({
      effects: variants.map((name) => effectOf(this.graph, name)),
      counter: new Problems().attempt(() => this.graph.plan.counters[0]?.port),
    });
    const [before, added, after] = [state(), change(), state()];
    const broken = variants.filter((_, i) => before.effects[i] !== after.effects[i]);
    if (broken.length > 0)
      this.notices.push(
        `These variants no longer do what they did: ${broken.join(", ")}. Mend them in the JSON tab, or undo.`,
      );
    if (
      after.counter &&
      after.counter !== before.counter &&
      !after.counter.startsWith(`${this.prefix}${added[0]}.`)
    )
      this.notices.push(`The main counter, which stops a run, is now ${splitPortId(after.counter)[0]}.`);
    return added;
  }

  #add(type: string, given?: string, at?: Position): string {
    const definition = this.graph.document.parts.has(type) ? undefined : this.graph.catalog.find(type);
    const section = definition?.category === "resource" ? "resources" : "blocks";
    const scope = section === "blocks" ? this.scope : this.netlist.scope;
    const isTaken = (name: string): boolean => (section === "blocks" ? this.isTaken(name) : scope.has(name));
    if (given) requireName(given, isTaken);

    const isPort = this.base.at(-2) === "parts" && ["input", "output"].includes(type);
    const properties = definition?.category === "resource" ? definition.properties : {};
    const isMain = /error-counter|message-sink/.test(type) && !this.prefix && !isTaken("total");
    const stem = isMain
      ? "total"
      : "k" in properties
        ? "code"
        : "bitsPerLabel" in properties
          ? "modem"
          : isPort
            ? type.replace("put", "")
            : type;
    const name = given || this.freeName(stem, isTaken);

    // Needed parameters start as the only thing that they could be: a fitting resource, or the variable of their name.
    const guesses = Object.entries(definition?.params ?? {}).flatMap(([key, parameter]): [string, Json][] => {
      const [guess] = parameter.resourceClasses
        ? resourcesFor(parameter, scope)
        : scope.has(key)
          ? [`= ${key}`]
          : [];
      return parameter.required && guess && parameter.schema.type !== "array" ? [[key, guess]] : [];
    });
    this.text = isPort
      ? setValue(this.text, [...this.base, `${type}s`, name], "")
      : setValue(this.text, this.pathOf(section, name), { type, ...Object.fromEntries(guesses) });
    if (at && section === "blocks") this.place({ [name]: at });
    return name;
  }

  #members(section: Section, name: string): ReadonlyMap<string, unknown> | undefined {
    return (section === "blocks" ? this.document.blocks : this.graph.document.resources).get(name)?.members;
  }

  #set(section: Section, name: string, key: string | undefined, value: string): void {
    const path = [...this.pathOf(section, name), ...(key === undefined ? [] : [key])];
    if (key !== undefined && !this.#members(section, name))
      fail(
        undefined,
        `the file has no ${name} to change; if a variant adds it, edit that variant in the JSON tab`,
      );
    if (value === "") {
      if (key === "type") fail(undefined, `${name} needs a type; choose one, or delete it`);
      this.text = removeValue(this.text, path);
      if (this.#members(section, name)?.has(key ?? "")) this.text = setValue(this.text, path, null);
      return;
    }
    const json = readValue(value);
    this.text = setValue(this.text, path, section === "sweep" ? value : json === Infinity ? "inf" : json);
    if (key === "type") this.#dropStrayMembers(section, name, value);
  }

  /** The old type's parameters go with it, unless the new one takes them. */
  #dropStrayMembers(section: Section, name: string, type: string): void {
    const part = section === "blocks" ? this.instance(name)?.document : undefined;
    const params = part
      ? [...part.parameters.keys(), ...part.variables.keys()]
      : Object.keys(this.graph.catalog.find(type)?.params ?? {});
    const kept = [...params, ...STANDING_KEYS, "type", "description", "bypass"];
    const strays = keysAt(this.text, this.pathOf(section, name)).filter((member) => !kept.includes(member));
    for (const member of strays) this.text = removeValue(this.text, [...this.pathOf(section, name), member]);
    if (strays.length > 0)
      this.notices.push(`A ${type} has no ${listed(strays)}. Undo brings the old settings back.`);
  }
}

/** The settings that a variant runs with, whatever their blocks are called. */
function effectOf(graph: Graph, variant: string): string {
  const chosen = new Problems().attempt(() => graph.with({ variants: [variant] }));
  const plan = chosen && new Problems().attempt(() => chosen.plan);
  if (!plan) return chosen ? "unsound" : "refused";
  const settings = [...factsOf(plan).facts].filter(([name]) => !name.startsWith("the "));
  return settings
    .map(([name, value]) => `${splitPortId(name)[1]} ${value}`)
    .sort()
    .join();
}
