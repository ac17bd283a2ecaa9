import { createHash } from "node:crypto";
import { statSync } from "node:fs";
import type { Definition } from "../block/definition.js";
import { FILE_SCHEMA } from "../block/parameter.js";
import type { Values } from "../block/settings.js";
import { LIMITS } from "../limits.js";
import { toJsonText } from "../text/infinity.js";
import { readBytes } from "../text/read-text.js";
import type { Plan } from "./plan.js";
import { recipeOf } from "./resource-cache.js";

/**
 * Everything that a plan's counts depend on, as facts such as "channel.snr" → "12". Titles, comments,
 * variable names and the order of a file are not among them.
 */
export function factsOf(plan: Plan): Map<string, string> {
  const facts = new Map<string, string>();
  const add = (path: string, value: unknown): void => {
    const recipe = recipeOf(value);
    if (recipe) addSettings(path, recipe.definition, recipe.settings);
    else if (Array.isArray(value) && value.some(recipeOf))
      for (const [i, item] of value.entries()) add(`${path}.${i + 1}`, item);
    else if (value !== undefined) facts.set(path, toJsonText(value));
  };
  const addSettings = (owner: string, { type, params }: Definition, settings: Values): void => {
    facts.set(`${owner}.type`, type);
    for (const [name, value] of Object.entries(settings)) {
      add(
        `${owner}.${name}`,
        params[name].schema === FILE_SCHEMA && typeof value === "string" ? contentsOf(value) : value,
      );
    }
  };
  for (const { id, definition, settings, sources } of plan.blocksInUse()) {
    addSettings(id, definition, settings);
    for (const [input, source] of sources) facts.set(`the wire into ${id}.${input}`, source);
  }
  for (const { name, port } of plan.counters) facts.set(`the counter ${name}`, port);
  return facts;
}

export function hashOf(value: unknown): string {
  return createHash("sha256").update(toJsonText(value)).digest("hex").slice(0, 16);
}

export function fingerprintOf(plan: Plan): string {
  return hashOf([...factsOf(plan)].map((fact) => JSON.stringify(fact)).sort());
}

const digests = new Map<string, string>();

function contentsOf(path: string): string {
  const key = `${statSync(path).mtimeMs} ${path}`;
  const digest =
    digests.get(key) ??
    createHash("sha256")
      .update(readBytes(path, undefined, LIMITS.dataBytes))
      .digest("hex")
      .slice(0, 16);
  digests.set(key, digest);
  return `a file with digest ${digest}`;
}
