// Edits that take whole blocks with their wires: copy, paste, rename and group.

import { RESERVED_KEYS } from "../../runtime/block/definition.js";
import { namesMentionedIn } from "../../runtime/graph/mentions.js";
import { isWithin } from "../../runtime/graph/netlist.js";
import { STANDING_KEYS } from "../../runtime/graph/repetition.js";
import { type Link, withoutIndex } from "../../runtime/graph/wiring.js";
import { fail, Problems } from "../../runtime/input-error.js";
import {
  type JsonPath,
  keysAt,
  mapStrings,
  nodeAt,
  renameKey,
  setSpreadOut,
  setValue,
} from "../../runtime/text/json-edit.js";
import { type Json, jsonOf, treeOf } from "../../runtime/text/json-tree.js";
import { entryJson, type JsonObject } from "./entry-json.js";
import { type LevelText, linkText } from "./level-text.js";
import type { Fragment, Position } from "./protocol.js";

export function requireName(name: string, isTaken: (name: string) => boolean): void {
  if (!/^[^.[\]]+$/.test(name) || name.includes("->"))
    fail(undefined, `wires could not name "${name}"; give a name without ".", "->" or brackets`);
  if (isTaken(name)) fail(undefined, `the name "${name}" is taken; choose another`);
}

const chainOf = (ends: readonly Link[]): string => ends.map(linkText).join(" -> ");

/** A chain, an input or a path, with its blocks renamed. */
function renamedIn(chain: string, names: ReadonlyMap<string, string>): string {
  return chain.replace(
    /(?<=^\s*|->\s*)[^\s.[](?:(?!->)[^.[])*?(?=\s*(?:->|\.|\[|$))/g,
    (name) => names.get(name) ?? name,
  );
}

export function copy(level: LevelText, names: readonly string[]): Fragment {
  const chosen = names.filter((name) => level.document.blocks.has(name));
  const blocks = chosen.map((name): [string, JsonObject] => {
    const { document, type } = level.instance(name) ?? {};
    const params = level.graph.catalog.find(type ?? "")?.params ?? {};
    const takes = (key: string): boolean =>
      [...RESERVED_KEYS, ...STANDING_KEYS].includes(key) ||
      (document ? document.parameters.has(key) || document.variables.has(key) : Object.hasOwn(params, key));
    const entry = level.document.blocks.get(name);
    return [name, entry ? entryJson(entry, takes) : {}];
  });
  const parts = [...level.graph.document.parts].filter(([type]) =>
    blocks.some(([, block]) => block.type === type),
  );
  return {
    blocks: Object.fromEntries(blocks),
    wires: level.steps
      .filter((ends) => ends.every(({ name }) => chosen.includes(withoutIndex(name))))
      .map(chainOf),
    parts: Object.fromEntries(parts.map(([type, part]) => [type, jsonOf(part)])),
    layout: Object.fromEntries(
      chosen.flatMap((name) => (level.positionOf(name) ? [[name, level.positionOf(name) as Position]] : [])),
    ),
  };
}

const mentionedIn = (level: LevelText, json: Json): string[] => [
  ...namesMentionedIn(treeOf(json, level.graph.document.place), level.graph.sources),
];

/** A patch sees the graph's names before its part's, so a setting that moves into one could change its value unseen. */
function requireSameMeaning(level: LevelText, blocks: Fragment["blocks"]): void {
  const [outer, inner] = [level.netlist.scope, level.scope];
  const settings = Object.values(blocks).map((block) => ({ ...(block as JsonObject), type: null }));
  const differs = (name: string): boolean =>
    outer.has(name) &&
    inner.has(name) &&
    new Problems().attempt(() => outer.get(name) !== inner.get(name)) === true;
  const name = level.base.at(-2) === "blocks" && mentionedIn(level, settings).find(differs);
  if (name)
    fail(
      undefined,
      `"${name}" has one value in this part and another in the graph, and a patch would read the graph's; copy the part into the file's "parts" first`,
    );
}

/** Returns the new blocks' names. */
export function paste(level: LevelText, { blocks, wires, parts, layout }: Fragment): string[] {
  requireSameMeaning(level, blocks);
  for (const [type, part] of Object.entries(parts))
    if (!level.graph.document.parts.has(type)) level.text = setSpreadOut(level.text, ["parts", type], part, 2);
  const names = new Map<string, string>();
  for (const [old, block] of Object.entries(blocks)) {
    const name = level.isTaken(old) ? level.freeName(old.replace(/(?<=\D)\d+$/, "")) : old;
    names.set(old, name);
    level.text = setValue(level.text, level.pathOf("blocks", name), block);
    if (Object.hasOwn(layout, old)) level.place({ [name]: layout[old] });
  }
  for (const wire of wires) level.append("wires", renamedIn(wire, names));
  return [...names.values()];
}

export function renameBlock(level: LevelText, old: string, name: string): string {
  requireName(name, (each) => level.isTaken(each));
  const [names, { blocks, layout }] = [new Map([[old, name]]), copy(level, [old])];
  if (!Object.hasOwn(blocks, old))
    fail(undefined, `the file has no block ${old} to rename; if a variant adds it, use the JSON tab`);
  const path = level.pathOf("blocks", old);
  const isInherited =
    !nodeAt(level.text, [...path, "type"]) ||
    level
      .graphOf(renameKey(level.text, path, name))
      .inspect()
      .netlist.instances.has(level.prefix + old);
  if (isInherited) {
    requireSameMeaning(level, blocks);
    const wires = level.steps.filter((ends) => ends.some((end) => withoutIndex(end.name) === old));
    level.remove("blocks", old);
    level.text = setValue(level.text, level.pathOf("blocks", name), blocks[old]);
    for (const ends of wires) level.append("wires", renamedIn(chainOf(ends), names));
  }
  const variants = level.base[0] === "parts" ? [] : keysAt(level.text, ["variants"]);
  const patches: JsonPath[] = [
    ...(isInherited ? [] : [level.base]),
    ...variants.map((variant) => ["variants", variant, ...level.base]),
  ];
  for (const patch of patches) {
    level.text = renameKey(level.text, [...patch, "blocks", old], name);
    for (const list of ["wires", "unwire"])
      level.text = mapStrings(level.text, [...patch, list], (chain) => renamedIn(chain, names));
  }
  if (!level.prefix) level.text = mapStrings(level.text, ["nodes"], (block) => renamedIn(block, names));
  level.forgetPositions((id) => isWithin(id, old));
  if (Object.hasOwn(layout, old)) level.place({ [name]: layout[old] });
  return name;
}

export function renameResource(level: LevelText, old: string, name: string): string {
  const { scope, instances } = level.netlist;
  if (!/^[\p{L}_][\p{L}\d_]*$/u.test(name))
    fail(undefined, `expressions could not name "${name}"; use letters, digits and _`);
  requireName(name, (each) => scope.has(each));
  if (!nodeAt(level.text, ["resources", old, "type"]) || nodeAt(level.text, ["extends"]))
    fail(undefined, `the graph that this one extends may use ${old}; add a resource of the new name instead`);
  // A part that took the resource by its name must now be given it.
  for (const { id, copyOf = id, scope: own, document, entry } of instances.values())
    if (!own.prefix && document?.parameters.has(old) && !entry.members.has(old))
      level.text = setValue(level.text, ["blocks", copyOf, old], `@${old}`);
  const isOwn = (path: JsonPath): boolean => !path.includes("parts") && !path.includes("description");
  level.text = mapStrings(level.text, [], (value, path) =>
    isOwn(path) && (/^\s*[=@]/.test(value) || path.at(-1) === "value")
      ? value.replace(/(?<![.\p{L}\d_$'"])[\p{L}_$][\p{L}\d_$]*/gu, (word) => (word === old ? name : word))
      : value,
  );
  for (const patch of [[], ...keysAt(level.text, ["variants"]).map((variant) => ["variants", variant])])
    level.text = renameKey(level.text, [...patch, "resources", old], name);
  return name;
}

/** Makes some blocks a part of the file's own. Wires that cross its edge get ports, and the names that it reads parameters. */
export function group(level: LevelText, names: readonly string[], name: string): string {
  const { catalog, document, sources } = level.graph;
  requireName(name, (each) => level.isTaken(each));
  if (document.parts.has(name) || catalog.find(name) || sources.locate(name, document.place))
    fail(undefined, `there is a type named "${name}" already; choose another name for the part`);
  const { blocks, wires, layout } = copy(level, names);
  const isInside = (link: Link): boolean => Object.hasOwn(blocks, withoutIndex(link.name));
  const crossing = level.steps.filter(([source, sink]) => isInside(source) !== isInside(sink));
  const gathered = crossing
    .flat()
    .find(
      (link) =>
        !/\[\d+\]$/.test(link.name) &&
        level.document.blocks.get(withoutIndex(link.name))?.members.has("copies"),
    );
  if (gathered)
    fail(
      undefined,
      `a wire of the copies of ${withoutIndex(gathered.name)} would cross the part's edge; select the blocks at both its ends`,
    );

  const ports = { inputs: new Map<string, string>(), outputs: new Map<string, string>() };
  const [inner, outer] = [new Set(wires), new Set<string>()];
  for (const [source, sink] of crossing) {
    const [own, usual] = isInside(sink) ? [ports.inputs, "in"] : [ports.outputs, "out"];
    const isTaken = (each: string): boolean =>
      Object.hasOwn(blocks, each) || [...ports.inputs.values(), ...ports.outputs.values()].includes(each);
    const port =
      own.get(linkText(source)) ??
      level.freeName(own.size === 0 ? usual : ((isInside(sink) ? sink.port : source.port) ?? usual), isTaken);
    own.set(linkText(source), port);
    inner.add(isInside(sink) ? `${port} -> ${linkText(sink)}` : `${linkText(source)} -> ${port}`);
    outer.add(
      isInside(sink) ? `${linkText(source)} -> ${name}.${port}` : `${name}.${port} -> ${linkText(sink)}`,
    );
  }
  const taken = Object.keys(blocks).flatMap((each) => [
    ...(level.instance(each)?.document?.parameters.keys() ?? []),
  ]);
  const parameters = [...new Set([...mentionedIn(level, blocks), ...taken])].filter((each) =>
    level.scope.has(each),
  );
  const declared = (side: Map<string, string>): Json =>
    Object.fromEntries([...side.values()].map((port) => [port, ""]));

  for (const each of Object.keys(blocks)) level.remove("blocks", each);
  const part = {
    parameters,
    inputs: declared(ports.inputs),
    outputs: declared(ports.outputs),
    blocks,
    wires: [...inner],
  };
  level.text = setSpreadOut(level.text, ["parts", name], part, 2);
  level.text = setValue(level.text, level.pathOf("blocks", name), { type: name });
  for (const wire of outer) level.append("wires", wire);
  const [position] = Object.values(layout);
  if (position) level.place({ [name]: position });
  return name;
}
