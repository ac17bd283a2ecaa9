import { lazy } from "../../math/lazy.js";
import { SettingError } from "../../math/setting-error.js";
import type { Catalog } from "../block/catalog.js";
import { type Definition, RESERVED_KEYS } from "../block/definition.js";
import { parameterNamed } from "../block/parameter.js";
import { readSettings, type Values } from "../block/settings.js";
import { fail, InputError, type Place, Problems } from "../input-error.js";
import { LIMITS } from "../limits.js";
import { readInfinity } from "../text/infinity.js";
import { descend, membersOf } from "../text/json-tree.js";
import { messageOf, quoted, suggest } from "../text/phrases.js";
import type { Author, Entry, Written } from "./document.js";
import { evaluateExpression } from "./expression.js";
import { withConstants } from "./formula.js";
import { recipeOf, resourceFor } from "./resource-cache.js";
import type { Sources } from "./sources.js";
import { ExpressionError } from "./syntax.js";

/** A variable or resource, in the scope that defines it. */
export type Name = readonly [scope: Scope, name: string];

/** The variables and resources of one graph or one use of a part. Each is built when first asked for, and once. */
export class Scope {
  readonly #values = new Map<string, () => unknown>();
  readonly #names = new Map<string, Written | Entry>();
  #reads = new Map<Written, Name[]>();
  /** In the scope of one copy: the scope that holds every name but its index. */
  #around?: Scope;
  readonly #building: string[] = [];

  /** `prefix` leads the names of everything in this scope: "" or "first.". */
  constructor(
    readonly catalog: Catalog,
    readonly sources: Sources,
    readonly prefix: string,
    readonly warnings: Problems,
    /** The scope of the graph that uses this part. */
    readonly outer?: Scope,
  ) {}

  /** This scope with one more variable, which numbers a copy or a round. */
  withIndex(name: string, index: Written): Scope {
    const scope = new Scope(this.catalog, this.sources, this.prefix, this.warnings, this.outer);
    scope.defineVariable(name, index);
    [scope.#around, scope.#reads] = [this, this.#reads];
    return scope;
  }

  get names(): string[] {
    return [...new Set([...(this.#around?.names ?? []), ...this.#names.keys()])];
  }

  has(name: string): boolean {
    return this.#definer(name).#names.has(name);
  }

  /** What a variable or resource is written as. */
  definitionOf(name: string): Written | Entry | undefined {
    return this.#definer(name).#names.get(name);
  }

  /** The names that were looked up when this scope evaluated a value; a branch not taken has none. */
  namesReadBy(node: Written): readonly Name[] {
    return this.#reads.get(node) ?? [];
  }

  defineVariable(name: string, node: Written): void {
    this.#define(name, node.keyPlace ?? node.place, node, () => readInfinity(this.evaluate(node)));
  }

  defineResource(name: string, entry: Entry): void {
    this.#define(name, entry.place, entry, () => this.#build(this.prefix + name, entry));
  }

  get(name: string, from?: Place): unknown {
    if (this.#definer(name) !== this) return this.#definer(name).get(name, from);
    if (!this.has(name)) {
      fail(
        from,
        `unknown variable or resource "${name}"; ${suggest(name, this.names, 'add it under "variables"')}`,
      );
    }
    if (this.#building.includes(name)) {
      const loop = [...this.#building.slice(this.#building.indexOf(name)), name].join(" -> ");
      fail(from, `"${name}" is defined by itself (${loop}); give one of these a value`);
    }
    if (this.#building.length >= LIMITS.nesting)
      fail(from, `names are defined more than ${LIMITS.nesting} deep; give one a value`);
    this.#building.push(name);
    try {
      return this.#values.get(name)?.();
    } finally {
      this.#building.pop();
    }
  }

  /** "= ..." is an expression and "@name" a reference, also inside lists. */
  evaluate(node: Written): unknown {
    return this.#evaluate(node, this.#readsOf(node));
  }

  /** Copies share what is written, and each may take another branch, so their reads add up. */
  #readsOf(node: Written): Name[] {
    return this.#reads.get(node) ?? (this.#reads.set(node, []).get(node) as Name[]);
  }

  /** With `inputs`, the text is a formula of those. */
  #evaluate({ value, place, author }: Written, reads: Name[], inputs?: readonly string[]): unknown {
    const lookUp = (name: string): unknown => {
      const owner = this.#owner(name, author);
      if (inputs && !owner.has(name))
        fail(
          place,
          `"${name}" is neither an input nor a variable; list it under "inputs" if it comes by wire, or else under "variables"`,
        );
      reads.push([owner, name]);
      return owner.get(name, place);
    };
    const warn = (message: string): void => this.warnings.add(place, message);
    const inner = (node: Written): unknown => this.#evaluate({ author, ...node }, reads);
    if (Array.isArray(value)) return bounded(value.map(inner), place);
    if (value instanceof Map)
      return bounded(Object.fromEntries([...value].map(([key, node]) => [key, inner(node)])), place);
    if (typeof value !== "string") return value;
    if (value.startsWith("@")) return lookUp(value.slice(1));
    if (!inputs && !value.trimStart().startsWith("=")) return value;
    try {
      if (inputs) return withConstants(value, inputs, { lookUp, property, warn });
      return bounded(evaluateExpression(value.trimStart().slice(1), { lookUp, property, warn }), place);
    } catch (error) {
      if (!(error instanceof ExpressionError)) throw error;
      return fail(place, `in ${quoted(value)}: ${error.message}`);
    }
  }

  /** An entry's parameters, evaluated and checked. */
  settingsOf(definition: Definition, entry: Entry, subject: string): Values {
    const problems = new Problems();
    const evaluate = (key: string, node: Written): unknown => {
      const list = definition.params[key]?.traits?.formulaOf;
      if (!list) return this.evaluate(node);
      const written = entry.members.get(list);
      const inputs = written ? this.evaluate(written) : definition.params[list].fallback;
      return this.#evaluate(node, this.#readsOf(node), [inputs].flat().map(String));
    };
    const given = [...entry.members]
      .filter(([key]) => !RESERVED_KEYS.includes(key))
      .filter(([key]) => !entry.leftOver.has(key) || parameterNamed(definition.params, key))
      .map(([key, node]) => [key, problems.attempt(() => evaluate(key, node))]);
    problems.throwIfAny();
    for (const { place, value } of entry.patches) {
      const [[key, section]] = membersOf({ place, value });
      const [inside = key] = membersOf(section).keys();
      problems.add(
        place,
        `a ${definition.type} is not a part, so it has no "${inside}" inside; set one of its parameters`,
        subject,
      );
    }
    const { settings, violations } = readSettings(definition.params, Object.fromEntries(given));
    for (const { path, atKey, message } of violations) {
      const written = entry.members.get(path[0]);
      const place = atKey ? (written?.keyPlace ?? written?.place ?? entry.place) : this.#placeOf(entry, path);
      problems.add(place, message, subject);
    }
    problems.throwIfAny();
    const locate = (value: unknown, name: string): unknown =>
      Array.isArray(value)
        ? value.map((item) => locate(item, name))
        : this.sources.dataFile(
            String(value),
            this.#placeOf(entry, [name]),
            subject,
            definition.params[name].traits.companionsOf ?? (() => []),
          );
    const located = Object.entries(settings).map(([name, value]) => [
      name,
      definition.params[name].traits.companionsOf && value !== undefined ? locate(value, name) : value,
    ]);
    return Object.fromEntries(located);
  }

  /** Runs a type's own code, and blames what it throws on the setting at fault. */
  blaming<T>(entry: Entry, subject: string, action: () => T): T {
    try {
      return action();
    } catch (error) {
      if (error instanceof InputError) throw error;
      const path = error instanceof SettingError ? error.setting.split("/") : [];
      return fail(this.#placeOf(entry, path), messageOf(error), subject);
    }
  }

  #define(name: string, place: Place, node: Written | Entry, build: () => unknown): void {
    if (this.has(name))
      fail(place, `"${name}" names two things among the variables, parameters and resources; rename one`);
    this.#names.set(name, node);
    this.#values.set(name, lazy(build));
  }

  #build(name: string, entry: Entry): object {
    const type = entry.members.get("type");
    const types = (): string[] => this.catalog.all("resource").map((definition) => definition.type);
    if (!type) fail(entry.place, `this resource has no "type"; ${suggest("", types())}`, name);
    const definition = this.catalog.find(String(type.value));
    if (definition?.category !== "resource") {
      const mend = definition ? 'move it under "blocks"' : suggest(String(type.value), types());
      fail(type.place, `unknown resource type ${quoted(type.value)}; ${mend}`, name);
    }
    const settings = this.settingsOf(definition, entry, name);
    return this.blaming(entry, name, () => resourceFor({ name, definition, settings }));
  }

  /** A patch sees the names of the graph that wrote it first, then those of the part that it patches. */
  #owner(name: string, author?: Author): Scope {
    const owner: Scope = author instanceof Scope && (author.has(name) || !this.has(name)) ? author : this;
    return owner.#definer(name);
  }

  #definer(name: string): Scope {
    return this.#names.has(name) ? this : (this.#around ?? this);
  }

  #placeOf(entry: Entry, [key, ...path]: readonly string[]): Place {
    const node = entry.members.get(key);
    return node ? this.#origin(node, path) : entry.place;
  }

  /** Where a value was really written: "= k" leads on to the variable k, and from there perhaps to --set. */
  #origin(node: Written, path: readonly string[]): Place {
    const isText = typeof node.value === "string";
    if (!isText && path.length > 0) return this.#origin({ author: node.author, ...descend(node, path) }, []);
    const [, name] = /^\s*[=@]\s*([^\s.]+)\s*$/.exec(isText ? node.value : "") ?? [];
    const owner = this.#owner(name, node.author);
    const definition = owner.#names.get(name);
    return definition && "value" in definition ? owner.#origin(definition, path) : node.place;
  }
}

function property(owner: unknown, name: string): unknown {
  const known = Array.isArray(owner) ? ["length"] : Object.keys(recipeOf(owner)?.definition.properties ?? {});
  if (known.includes(name)) return (owner as Values)[name];
  throw new ExpressionError(
    `${quoted(owner)} has no property "${name}"; ${suggest(name, known, "only resources and lists have any")}`,
  );
}

const sizes = new WeakMap<object, number>();

/** Lists of lists of variables could double in size at every step. */
function bounded<T>(value: T, place: Place): T {
  const sizeOf = (item: unknown): number => {
    if (typeof item !== "object" || item === null || recipeOf(item)) return 1;
    const size =
      sizes.get(item) ?? Object.values(item).reduce((total: number, member) => total + sizeOf(member), 1);
    sizes.set(item, size);
    return size;
  };
  if (sizeOf(value) > LIMITS.fileBytes)
    fail(place, `this value holds more than ${LIMITS.fileBytes} items; use a smaller one`);
  return value;
}
