import { createScanner, type Node, type ParseError, parseTree, printParseErrorCode } from "jsonc-parser";
import { fail, type Place, Problems } from "../input-error.js";
import { LIMITS } from "../limits.js";

export type Json = null | boolean | number | string | readonly Json[] | { readonly [key: string]: Json };

/** A JSON value that remembers where it was written. Objects are maps, so no key is special. */
export interface JsonNode {
  readonly place: Place;
  /** Where its key was written, if it is a member of an object. */
  readonly keyPlace?: Place;
  readonly value: null | boolean | number | string | JsonNode[] | Map<string, JsonNode>;
}

const SYNTAX_MENDS: Record<string, string> = {
  InvalidSymbol: 'this is not JSON; put names and text in straight double quotes, as in "inf"',
  InvalidNumberFormat: "this is not a number; write it like 0.5 or 1e-3",
  UnexpectedEndOfNumber: "this number is cut short; write it like 0.5 or 1e-3",
  PropertyNameExpected: "a name is missing here; write one in double quotes",
  ValueExpected: "a value is missing here; write one",
  ColonExpected: "a colon is missing; put one before this",
  CommaExpected: "a comma is missing; put one before this",
  CloseBraceExpected: "an object is still open; add }",
  CloseBracketExpected: "a list is still open; add ]",
  EndOfFileExpected: "the document has already ended; remove this, or an extra } before it",
  UnexpectedEndOfComment: "this comment never ends; add */",
  UnexpectedEndOfString: 'this text never ends; add "',
};

const ESCAPE = /\\(["\\/bfnrt]|u[\da-fA-F]{4})/g;
const STRING_COMMENT_OR_HEX = /"(?:[^"\\\n]|\\.)*"|\/\/.*|\/\*[\s\S]*?\*\/|\b(0x[\da-f]{1,12})\b/gi;

/** Beyond comments and trailing commas, takes 0x187 for a number, and "sub\h.alist" as it is typed. */
export function parseLeniently(text: string): { root?: Node; errors: ParseError[] } {
  const typed = new Map<number, string>();
  // Every replacement keeps its length, so places hold.
  const plain = text.replace(STRING_COMMENT_OR_HEX, (token, hex: string | undefined, offset: number) => {
    if (hex) return `${Number(hex)}`.length > hex.length ? hex : `${Number(hex)}`.padEnd(hex.length);
    if (!token.startsWith('"') || !token.replace(ESCAPE, "").includes("\\")) return token;
    typed.set(offset, token.slice(1, -1).replace(/\\(["\\])/g, "$1"));
    return `"${" ".repeat(token.length - 2)}"`;
  });
  const restored = (node: Node): void => {
    if (node.type === "string" && typed.has(node.offset))
      Object.assign(node, { value: typed.get(node.offset) });
    if (node.type === "number")
      Object.assign(node, {
        length: /^0x[\da-f]+/i.exec(text.slice(node.offset, node.offset + 14))?.[0].length ?? node.length,
      });
    node.children?.forEach(restored);
  };
  const errors: ParseError[] = [];
  const root = parseTree(plain, errors, { allowTrailingComma: true });
  if (root && plain !== text) restored(root);
  return { root, errors };
}

/** Parses JSON, with comments and trailing commas. A duplicate key is an error. */
export function parseJsonTree(text: string, file: string): JsonNode {
  const placeAt = placeFinder(text, file);
  requireShallow(text, placeAt);
  const { root, errors } = parseLeniently(text);
  if (errors.length > 0 || !root) {
    const mend = SYNTAX_MENDS[printParseErrorCode(errors[0].error)];
    fail(placeAt(errors[0].offset), mend ?? "this text has a raw tab; write \\t for it");
  }

  const problems = new Problems();
  const convert = (node: Node): JsonNode => {
    const place = placeAt(node.offset);
    if (node.type === "array") return { place, value: (node.children ?? []).map(convert) };
    if (node.type !== "object") return { place, value: node.value };
    const members = new Map<string, JsonNode>();
    for (const { children: [key, value] = [] } of node.children ?? []) {
      const [keyPlace, earlier] = [placeAt(key.offset), members.get(key.value)];
      if (earlier) {
        problems.add(
          keyPlace,
          `"${key.value}" is already given on line ${earlier.keyPlace?.line}; remove or rename one`,
        );
      } else members.set(key.value, { ...convert(value), keyPlace });
    }
    return { place, value: members };
  };
  const tree = convert(root);
  problems.throwIfAny();
  return tree;
}

/** A tree for a value that comes from no file, such as a command-line option's. */
export function treeOf(json: Json, place: Place): JsonNode {
  if (Array.isArray(json)) return { place, value: json.map((item) => treeOf(item, place)) };
  if (typeof json !== "object" || json === null) return { place, value: json };
  return { place, value: new Map(Object.entries(json).map(([key, member]) => [key, treeOf(member, place)])) };
}

export function jsonOf({ value }: JsonNode): Json {
  if (Array.isArray(value)) return value.map(jsonOf);
  if (value instanceof Map) return Object.fromEntries([...value].map(([key, member]) => [key, jsonOf(member)]));
  return value;
}

export function membersOf(node: JsonNode | undefined): Map<string, JsonNode> {
  return node?.value instanceof Map ? node.value : new Map();
}

export function itemsOf(node: JsonNode | undefined): JsonNode[] {
  return Array.isArray(node?.value) ? node.value : [];
}

/** The deepest node along a path of keys and indices. */
export function descend(node: JsonNode, path: readonly string[]): JsonNode {
  const child = membersOf(node).get(path[0]) ?? itemsOf(node)[Number(path[0])];
  return child ? descend(child, path.slice(1)) : node;
}

function placeFinder(text: string, file: string): (offset: number) => Place {
  const starts = [0, ...Array.from(text.matchAll(/\n/g), ({ index }) => index + 1)];
  return (offset) => {
    let [low, high] = [0, starts.length];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (starts[middle] <= offset) low = middle;
      else high = middle;
    }
    return { file, line: low + 1, column: offset - starts[low] + 1 };
  };
}

/** The parser recurses, so depth is checked before it runs. */
function requireShallow(text: string, placeAt: (offset: number) => Place): void {
  const scanner = createScanner(text, true);
  const closers: string[] = [];
  for (scanner.scan(); scanner.getTokenOffset() < text.length; scanner.scan()) {
    const token = text[scanner.getTokenOffset()];
    if (token === closers.at(-1)) closers.pop();
    else if (token === "{" || token === "[") closers.push(token === "{" ? "}" : "]");
    if (closers.length > LIMITS.nesting) {
      fail(placeAt(scanner.getTokenOffset()), `values nest more than ${LIMITS.nesting} deep; flatten them`);
    }
  }
}
