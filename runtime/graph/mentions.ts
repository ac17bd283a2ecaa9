import { Problems } from "../input-error.js";
import { itemsOf, type JsonNode, membersOf } from "../text/json-tree.js";
import { readDocument } from "./document.js";
import type { Sources } from "./sources.js";

/**
 * The names that some JSON could read, were all of it in use: those in its expressions and references, and the
 * parameters of the parts that it defines or uses.
 */
export function namesMentionedIn(root: JsonNode, sources: Sources): Set<string> {
  const names = new Set<string>();
  const parametersOf = ({ value, place }: JsonNode): Iterable<string> =>
    new Problems().attempt(() => {
      const key = sources.locate(String(value), place);
      return key ? readDocument(sources.read(key, place), sources).parameters.keys() : [];
    }) ?? [];
  const visit = (node: JsonNode, key?: string, parent?: string): void => {
    const [members, items] = [membersOf(node), itemsOf(node)];
    const text = typeof node.value === "string" ? node.value.trim() : "";
    const own = [
      ...(text.startsWith("=") || key === "value"
        ? (text.match(/(?<![.\p{L}\d_$])[\p{L}_$][\p{L}\d_$]*/gu) ?? [])
        : []),
      ...(text.startsWith("@") ? [text.slice(1)] : []),
      ...(key === "parameters" ? [...members.keys(), ...items.map(({ value }) => String(value))] : []),
      ...(key === "type" && text ? parametersOf(node) : []),
    ];
    for (const name of own) names.add(name);
    for (const item of items) visit(item);
    // A part's expressions read its own names, so only what it takes from outside counts.
    const isPart = parent === "parts";
    for (const [name, member] of members)
      if (!isPart || name === "parameters" || name === "extends")
        visit(member, isPart && name === "extends" ? "type" : name, key);
  };
  visit(root);
  return names;
}
