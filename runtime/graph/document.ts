import { fail, type Place } from "../input-error.js";
import { LIMITS } from "../limits.js";
import { itemsOf, type JsonNode, membersOf } from "../text/json-tree.js";
import { suggest } from "../text/phrases.js";
import { requireVersion, validateTree } from "../text/validate.js";
import { GRAPH_SCHEMA, GRAPH_VERSION } from "./format.js";
import { type Sources, shippedNames } from "./sources.js";

/** The scope that a value was written in. */
export interface Author {
  has(name: string): boolean;
}

/** A value, and the scope that it was written in if that is not the scope of the graph that it ends up in. */
export interface Written extends JsonNode {
  readonly author?: Author;
}

/** A block or resource, as its patches have left it. */
export interface Entry {
  readonly place: Place;
  readonly members: ReadonlyMap<string, Written>;
  /** Members given before the type was changed. They stay if the new type takes them. */
  readonly leftOver: ReadonlySet<string>;
  /** Members that a patch gave to an entry whose type is written elsewhere. */
  readonly patched: ReadonlySet<string>;
  /** True if a patch has changed its type. */
  readonly isReplaced: boolean;
  /** For a part: patches to its inside. */
  readonly patches: readonly Written[];
}

const PLAIN_SECTIONS = [
  "variables",
  "parameters",
  "inputs",
  "outputs",
  "parts",
  "sweep",
  "stop",
  "variants",
  "nodes",
  "layout",
] as const;
export const INNER_SECTIONS = ["blocks", "resources", "wires", "unwire"];

/** A graph file with what it extends and its patches applied. Expressions are not yet evaluated. */
export interface GraphDocument extends Record<(typeof PLAIN_SECTIONS)[number], ReadonlyMap<string, Written>> {
  readonly place: Place;
  readonly title?: string;
  readonly description?: string;
  readonly resources: ReadonlyMap<string, Entry>;
  readonly blocks: ReadonlyMap<string, Entry>;
  /** One layer for each patch. A later layer's wire into an input displaces an earlier layer's. */
  readonly wires: readonly { readonly unwired: readonly JsonNode[]; readonly chains: readonly JsonNode[] }[];
  /** Blocks that patches removed: where, and how many layers of wires there were by then. */
  readonly removed: ReadonlyMap<string, { place: Place; layers: number }>;
}

const documents = new WeakMap<JsonNode, GraphDocument>();

export function readDocument(
  tree: JsonNode,
  sources: Sources,
  descendants: readonly JsonNode[] = [],
): GraphDocument {
  const document = documents.get(tree) ?? documentOf(tree, sources, descendants);
  documents.set(tree, document);
  return document;
}

function documentOf(tree: JsonNode, sources: Sources, descendants: readonly JsonNode[]): GraphDocument {
  requireVersion(tree, GRAPH_VERSION);
  validateTree(GRAPH_SCHEMA, tree);
  const parent = membersOf(tree).get("extends");
  const base = parent && readBase(parent, sources, [...descendants, tree]);
  const document = applyPatch(base ?? emptyDocument(tree.place), tree);
  const textOf = (key: string): string | undefined => membersOf(tree).get(key)?.value as string | undefined;
  // A file's own variants are listed before the ones that it inherits.
  const own = [...membersOf(membersOf(tree).get("variants"))].filter(([, { value }]) => value !== null);
  const variants = new Map([...own, ...document.variants]);
  return {
    ...document,
    place: tree.place,
    title: textOf("title"),
    description: textOf("description"),
    variants,
  };
}

function readBase(
  { value, place }: JsonNode,
  sources: Sources,
  descendants: readonly JsonNode[],
): GraphDocument {
  const key = sources.locate(String(value), place);
  if (!key)
    fail(
      place,
      `there is no shipped graph "${value}"; ${suggest(String(value), [...shippedNames(), ...shippedNames("parts")])}`,
    );
  const tree = sources.read(key, place);
  if (descendants.includes(tree) || descendants.length > LIMITS.nesting) {
    fail(place, `extending "${value}" leads back to this file; extend a graph that does not`);
  }
  return readDocument(tree, sources, descendants);
}

function emptyDocument(place: Place): GraphDocument {
  const sections = [...PLAIN_SECTIONS, "resources", "blocks", "removed"].map((section) => [section, new Map()]);
  return { ...Object.fromEntries(sections), place, wires: [] };
}

/** Members are added or replaced, and null removes one. Blocks and resources merge, member by member. */
export function applyPatch(document: GraphDocument, patch: Written): GraphDocument {
  const section = (name: string): [string, Written][] =>
    writtenMembers(membersOf(patch).get(name), patch.author);
  const plain = PLAIN_SECTIONS.map((name) => [name, merged(document[name], section(name), (_, node) => node)]);
  const removed = new Map(document.removed);
  for (const [name, { value, place }] of section("blocks")) {
    if (value !== null) continue;
    if (!document.blocks.has(name))
      fail(place, `there is no block "${name}" to remove; ${suggest(name, document.blocks.keys())}`);
    removed.set(name, { place, layers: document.wires.length });
  }
  return {
    ...document,
    ...Object.fromEntries(plain),
    resources: merged(document.resources, section("resources"), patchEntry),
    blocks: merged(document.blocks, section("blocks"), patchEntry),
    wires: [
      ...document.wires,
      { unwired: itemsOf(membersOf(patch).get("unwire")), chains: itemsOf(membersOf(patch).get("wires")) },
    ],
    removed,
  };
}

function patchEntry(entry: Entry | undefined, patch: Written): Entry {
  const all = writtenMembers(patch, patch.author);
  const own = all.filter(([key]) => !INNER_SECTIONS.includes(key));
  const inner = new Map(all.filter(([key]) => INNER_SECTIONS.includes(key)));
  const type = membersOf(patch).get("type");
  const isReplaced = type !== undefined && type.value !== entry?.members.get("type")?.value;

  const leftOver = new Set(isReplaced ? entry?.members.keys() : entry?.leftOver);
  for (const [key] of own) leftOver.delete(key);
  const innerPatch = { ...patch, value: inner };
  if (inner.size > 0) validateTree(GRAPH_SCHEMA, innerPatch);
  return {
    place: entry && !isReplaced ? entry.place : (patch.keyPlace ?? patch.place),
    members: merged(entry?.members ?? new Map(), own, (_, node) => node),
    leftOver,
    isReplaced: entry !== undefined && (isReplaced || entry.isReplaced),
    patched: new Set(type ? [] : [...(entry?.patched ?? []), ...own.map(([key]) => key)]),
    patches: [...(isReplaced ? [] : (entry?.patches ?? [])), ...(inner.size > 0 ? [innerPatch] : [])],
  };
}

function writtenMembers(node: JsonNode | undefined, author?: Author): [string, Written][] {
  // A bare list of names is short for members without descriptions.
  const names = itemsOf(node).map(({ value, place }): [string, JsonNode] => [
    String(value),
    { value: "", place },
  ]);
  return [...membersOf(node), ...names].map(([key, member]) => [key, author ? { author, ...member } : member]);
}

function merged<T>(
  base: ReadonlyMap<string, T>,
  patch: readonly [string, Written][],
  merge: (old: T | undefined, node: Written) => T,
): ReadonlyMap<string, T> {
  if (patch.length === 0) return base;
  const result = new Map(base);
  for (const [key, node] of patch) {
    if (node.value === null) result.delete(key);
    else result.set(key, merge(result.get(key), node));
  }
  return result;
}
