import type { Entry } from "../../runtime/graph/document.js";
import { type Json, jsonOf } from "../../runtime/text/json-tree.js";

export type JsonObject = Readonly<Record<string, Json>>;

const isObject = (value: Json | undefined): value is JsonObject =>
  typeof value === "object" && value !== null && !Array.isArray(value);

/** One patch that does what two do in turn. */
function joined(first: JsonObject, second: JsonObject): JsonObject {
  const members = Object.entries(second).map(([key, value]) => {
    const old = first[key];
    if (["wires", "unwire"].includes(key) && Array.isArray(old)) return [key, old.concat(value)];
    return [key, isObject(old) && isObject(value) && key !== "carry" ? joined(old, value) : value];
  });
  return { ...first, ...Object.fromEntries(members) };
}

/** The patches to a part's inside, as one. */
export function insideOf({ patches }: Entry): JsonObject {
  return patches.map((patch) => jsonOf(patch) as JsonObject).reduce(joined, {});
}

/** An entry as it stands after all patches. Of the settings left over from an earlier type, `takes` says which count. */
export function entryJson(entry: Entry, takes: (key: string) => boolean): JsonObject {
  const members = [...entry.members].filter(([key]) => !entry.leftOver.has(key) || takes(key));
  return { ...Object.fromEntries(members.map(([key, node]) => [key, jsonOf(node)])), ...insideOf(entry) };
}
