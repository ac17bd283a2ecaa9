import { extname } from "node:path";
import { rememberedFor } from "../../math/lazy.js";
import { servicesName } from "../block/catalog.js";
import type { Definition } from "../block/definition.js";
import { filesOf, type Values } from "../block/settings.js";
import { digestOf, fileDigest } from "../text/digest.js";
import { toJsonText } from "../text/infinity.js";
import type { Plan } from "./plan.js";
import { recipeOf } from "./resource-cache.js";

/** Something outside the graph's own files that its counts depend on. */
export interface Dependency {
  readonly kind: "plugin" | "data";
  /** Absent for types that a program defines itself. */
  readonly path?: string;
  readonly digest: string;
  /** The type that a plugin gives, or the setting that reads a file. */
  readonly usedBy: string;
}

export interface Fingerprint {
  /**
   * Everything that a plan's counts depend on, as facts such as "channel.snr" → "12". Titles, comments,
   * variable names and the order of a file are not among them.
   */
  readonly facts: ReadonlyMap<string, string>;
  readonly dependencies: readonly Dependency[];
}

export function factsOf(plan: Plan): Fingerprint {
  const facts = new Map<string, string>();
  const dependencies = new Map<string, Dependency>();
  const add = (path: string, value: unknown): void => {
    const recipe = recipeOf(value);
    if (recipe) addSettings(path, recipe.definition, recipe.settings);
    else if (Array.isArray(value) && value.some(recipeOf))
      for (const [i, item] of value.entries()) add(`${path}.${i + 1}`, item);
    else if (value !== undefined) facts.set(path, toJsonText(value));
  };
  const addSettings = (owner: string, { type, params }: Definition, settings: Values): void => {
    facts.set(`${owner}.type`, type);
    const origin = plan.netlist.scope.catalog.originOf(type);
    if (origin) dependencies.set(type, { kind: "plugin", ...origin, usedBy: type });
    for (const [name, value] of Object.entries(settings)) {
      const files = filesOf(params[name], value);
      if (files.length === 0) add(`${owner}.${name}`, value);
      for (const [i, path] of files.entries()) {
        const usedBy = `${owner}.${name}${i > 0 ? ` ${i + 1}` : ""}`;
        dependencies.set(usedBy, { kind: "data", path, digest: fileDigest(path), usedBy });
        // The ending says how the file is read.
        facts.set(`the format of ${usedBy}`, extname(path));
      }
    }
  };
  for (const { id, definition, settings, sources, ideal } of plan.blocksInUse()) {
    add(`${id}.ideal`, ideal);
    addSettings(id, definition, settings);
    for (const [input, source] of sources) facts.set(`the wire into ${id}.${input}`, source);
  }
  for (const { id, flags } of plan.rounds) facts.set(`the flag that ends ${id}`, flags[0]);
  for (const { name, port } of plan.counters) facts.set(`the counter ${name}`, port);
  for (const [i, { origin }] of plan.netlist.scope.catalog.servicePlugins.entries())
    dependencies.set(servicesName(i), { kind: "plugin", ...origin, usedBy: servicesName(i) });
  return { facts, dependencies: [...dependencies.values()] };
}

/** Equal for plans that simulate the same thing. */
export function fingerprintOf(plan: Plan, fingerprint: Fingerprint = factsOf(plan)): string {
  return hashWithout(fingerprint, new Set());
}

/** Equal for plans that differ only in their channels' SNRs. */
export function fingerprintApartFromSnr(plan: Plan, fingerprint: Fingerprint = factsOf(plan)): string {
  return hashWithout(fingerprint, new Set(plan.channels.map(({ id }) => `${id}.snr`)));
}

const linesOf = rememberedFor(({ facts, dependencies }: Fingerprint) =>
  [
    ...[...facts].map((fact) => ({ name: fact[0], line: JSON.stringify(fact) })),
    ...dependencies.map(({ usedBy, digest }) => ({ name: "", line: `${usedBy} ${digest}` })),
  ].sort((a, b) => (a.line < b.line ? -1 : 1)),
);

function hashWithout(fingerprint: Fingerprint, ignored: ReadonlySet<string>): string {
  return digestOf(
    JSON.stringify(linesOf(fingerprint).flatMap(({ name, line }) => (ignored.has(name) ? [] : line))),
  );
}
