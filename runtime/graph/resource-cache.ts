import type { ResourceDefinition } from "../block/definition.js";
import { filesOf, type Values } from "../block/settings.js";
import { writeInfinity } from "../text/infinity.js";
import { fileStamp } from "../text/read-text.js";

/** How a resource was made. */
export interface Recipe {
  readonly name: string;
  readonly definition: ResourceDefinition;
  readonly settings: Values;
}

const RESOURCES_KEPT = 32;

const recipes = new WeakMap<object, Recipe & { readonly serial: number }>();
const kept = new WeakMap<ResourceDefinition, Map<string, object>>();
let built = 0;

export function recipeOf(value: unknown): Recipe | undefined {
  return recipes.get(value as object);
}

/** Resources never change, so the points of a sweep share them, with their searches and matrices. */
export function resourceFor(recipe: Recipe): object {
  const { name, definition, settings } = recipe;
  const files = Object.entries(settings).flatMap(([key, value]) => filesOf(definition.params[key], value));
  const key = JSON.stringify([name, settings, files.map(fileStamp)], function (this: Values, member, value) {
    const other = recipes.get(this[member] as object);
    return other ? { serial: other.serial } : writeInfinity(value);
  });
  const cache = kept.get(definition) ?? new Map<string, object>();
  kept.set(definition, cache);
  const resource = cache.get(key) ?? definition.create(settings);
  if (!recipes.has(resource)) recipes.set(resource, { ...recipe, serial: built++ });
  cache.delete(key);
  cache.set(key, resource);
  if (cache.size > RESOURCES_KEPT) cache.delete([...cache.keys()][0]);
  return resource;
}
