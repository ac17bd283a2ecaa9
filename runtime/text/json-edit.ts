// Edits to JSON text that touch nothing else: comments, order and layout stay. jsonc-parser's own `modify`
// reformats the lines round an edit and drops the comments beside a removal.
import { createScanner, findNodeAtLocation, getNodePath, type Node } from "jsonc-parser";
import { type Json, parseLeniently } from "./json-tree.js";

export type JsonPath = readonly (string | number)[];

export function nodeAt(text: string, path: JsonPath): Node | undefined {
  const root = parseLeniently(text).root;
  return root && findNodeAtLocation(root, [...path]);
}

function oneLine(value: Json): string {
  if (Array.isArray(value)) return `[${value.map(oneLine).join(", ")}]`;
  if (typeof value !== "object" || value === null) return JSON.stringify(value);
  const members = Object.entries(value).map(([key, member]) => `${JSON.stringify(key)}: ${oneLine(member)}`);
  return members.length > 0 ? `{ ${members.join(", ")} }` : "{}";
}

const endOf = ({ offset, length }: Node): number => offset + length;
const splice = (text: string, from: number, to: number, insert: string): string =>
  text.slice(0, from) + insert + text.slice(to);
const indentAt = (text: string, offset: number): string =>
  /^[ \t]*/.exec(text.slice(text.lastIndexOf("\n", offset) + 1))?.[0] ?? "";

/** Where the comma after a node is, if it has one. */
function commaAfter(text: string, node: Node): number | undefined {
  const scanner = createScanner(text, true);
  scanner.setPosition(endOf(node));
  scanner.scan();
  return text[scanner.getTokenOffset()] === "," ? scanner.getTokenOffset() : undefined;
}

/** Sets a value, making the objects on its path. An index past the end of a list appends. */
export function setValue(text: string, path: JsonPath, value: Json): string {
  const existing = nodeAt(text, path);
  if (existing) return splice(text, existing.offset, endOf(existing), oneLine(value));
  const [key, parentPath] = [path[path.length - 1], path.slice(0, -1)];
  const parent = nodeAt(text, parentPath);
  if (!parent?.children)
    return setValue(setValue(text, parentPath, typeof key === "number" ? [] : {}), path, value);

  const member = typeof key === "number" ? oneLine(value) : `${JSON.stringify(key)}: ${oneLine(value)}`;
  const last = parent.children.at(-1);
  if (!last) {
    // A file's sections take a line for each member.
    const indent = indentAt(text, parent.offset);
    return splice(
      text,
      parent.offset + 1,
      parent.offset + 1,
      parentPath.length <= 1 ? `\n${indent}  ${member}\n${indent}` : key === 0 ? member : ` ${member} `,
    );
  }
  const comma = commaAfter(text, last);
  const after = comma === undefined ? endOf(last) : comma + 1;
  const isOneLine = !text.slice(parent.offset, parent.children[0].offset).includes("\n");
  const remark = isOneLine ? "" : (/^[ \t]*\/\/.*/.exec(text.slice(after))?.[0] ?? "");
  const gap = isOneLine ? " " : `\n${indentAt(text, last.offset)}`;
  return splice(
    text,
    after,
    after + remark.length,
    comma === undefined ? `,${remark}${gap}${member}` : `${remark}${gap}${member},`,
  );
}

export function removeValue(text: string, path: JsonPath): string {
  const value = nodeAt(text, path);
  const node = value?.parent?.type === "property" ? value.parent : value;
  const siblings = node?.parent?.children;
  if (!node || !siblings) return text;
  const [own, before] = [commaAfter(text, node), siblings[siblings.indexOf(node) - 1]];
  // The comment lines just above it are its own, and so is a comment after it on its last line.
  const isFirstOnLine = /(^|\n)[ \t]*$/.test(text.slice(0, node.offset));
  const above = isFirstOnLine
    ? /(\n[ \t]*(\/\/[^\n]*|\/\*(?:(?!\*\/)[\s\S])*\*\/[ \t]*))*\n[ \t]*$/.exec(
        text.slice(before ? endOf(before) : (node.parent?.offset ?? 0), node.offset),
      )
    : null;
  const top = node.offset - (above?.[0].length ?? 0);
  const start = top - (/\s*$/.exec(text.slice(0, top))?.[0].length ?? 0);
  const rest = (own === undefined ? text : splice(text, own, own + 1, "")).slice(endOf(node));
  const remark = isFirstOnLine ? (/^[ \t]*(\/\/[^\n]*|\/\*[^\n]*?\*\/[ \t]*(?=\n))/.exec(rest)?.[0] ?? "") : "";
  const after = rest.slice(remark.length);
  // Taking the line break too would join what follows on to a comment.
  const keepsBreak = /\/\/[^\n]*$/.test(text.slice(0, start)) && !/^[ \t]*\n/.test(after);
  const without = text.slice(0, start) + (keepsBreak ? `\n${indentAt(text, node.offset)}` : "") + after;
  const previous = own === undefined && before ? commaAfter(text, before) : undefined;
  return previous === undefined ? without : splice(without, previous, previous + 1, "");
}

export function renameKey(text: string, path: JsonPath, name: string): string {
  const key = nodeAt(text, path)?.parent?.children?.[0];
  return key ? splice(text, key.offset, endOf(key), JSON.stringify(name)) : text;
}

/** The names of an object's members. */
export function keysAt(text: string, path: JsonPath): string[] {
  const node = nodeAt(text, path);
  return node?.type === "object"
    ? (node.children ?? []).map(({ children }) => String(children?.[0].value))
    : [];
}

/** Passes every string value under a path through `change`, with its own path from there. */
export function mapStrings(
  text: string,
  path: JsonPath,
  change: (value: string, path: JsonPath) => string,
): string {
  const strings = (node?: Node): Node[] =>
    node?.type === "string"
      ? [node]
      : (node?.children?.slice(node.type === "property" ? 1 : 0).flatMap(strings) ?? []);
  return strings(nodeAt(text, path)).reduceRight((sofar, node) => {
    const changed = change(node.value, getNodePath(node).slice(path.length));
    return changed === node.value ? sofar : splice(sofar, node.offset, endOf(node), JSON.stringify(changed));
  }, text);
}

/** As `setValue`, but an object gets a line for each member, to the given depth. */
export function setSpreadOut(text: string, path: JsonPath, value: Json, depth: number): string {
  const placed = setValue(text, path, 0);
  const node = nodeAt(placed, path) as Node;
  const lines = (item: Json, indent: string, left: number): string => {
    if (left === 0 || typeof item !== "object" || item === null || oneLine(item).length < 60)
      return oneLine(item);
    const [open, close] = Array.isArray(item) ? "[]" : "{}";
    const members = Object.entries(item).map(
      ([key, member]) =>
        `${indent}  ${open === "{" ? `${JSON.stringify(key)}: ` : ""}${lines(member, `${indent}  `, left - 1)}`,
    );
    return `${open}\n${members.join(",\n")}\n${indent}${close}`;
  };
  return splice(placed, node.offset, endOf(node), lines(value, indentAt(placed, node.offset), depth));
}
