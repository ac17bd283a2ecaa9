import { createHash } from "node:crypto";
import type { Values } from "../block/settings.js";
import { toJsonText } from "../text/infinity.js";
import type { Plan } from "./plan.js";
import { recipeOf } from "./scope.js";

/**
 * Everything that a plan's counts depend on, as facts such as "channel.snr" → "12". Titles, comments,
 * variable names and the order of a file are not among them.
 */
export function factsOf(plan: Plan): Map<string, string> {
  const facts = new Map<string, string>();
  const addSettings = (owner: string, type: string, settings: Values): void => {
    facts.set(`${owner}.type`, type);
    for (const [name, value] of Object.entries(settings)) {
      const recipe = recipeOf(value);
      if (recipe) addSettings(`${owner}.${name}`, recipe.definition.type, recipe.settings);
      else if (Array.isArray(value) && value.some(recipeOf))
        addSettings(`${owner}.${name}`, "list", Object.fromEntries(value.entries()));
      else if (value !== undefined) facts.set(`${owner}.${name}`, toJsonText(value));
    }
  };
  for (const { id, definition, settings, sources } of plan.blocksInUse()) {
    addSettings(id, definition.type, settings);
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
