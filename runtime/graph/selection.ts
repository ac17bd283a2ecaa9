import { fail, type Place } from "../input-error.js";
import { writeInfinity } from "../text/infinity.js";
import { type Json, type JsonNode, membersOf, treeOf } from "../text/json-tree.js";
import { suggest, valueText } from "../text/phrases.js";
import { validateTree } from "../text/validate.js";
import { applyPatch, type GraphDocument, INNER_SECTIONS } from "./document.js";
import { GRAPH_SCHEMA } from "./format.js";

/** Values by variable name, or by a path such as "channel.fading", "code.k" or "first.direct.snr". */
export type Assignments = Readonly<Record<string, Json>>;

/** What is chosen on top of a graph file: variants, left to right, then assignments. */
export interface Selection {
  readonly variants?: readonly string[];
  readonly set?: Assignments;
  /** Patches made by a program, applied last. */
  readonly patches?: readonly Json[];
}

/** `option` is what errors in the assignments are blamed on. */
export function applySelection(
  document: GraphDocument,
  { variants = [], set = {}, patches = [] }: Selection,
  option = "--set",
): GraphDocument {
  let result = document;
  for (const name of variants) {
    const patch = document.variants.get(name);
    const mend = (): string => suggest(name, document.variants.keys(), 'add it under "variants"');
    result = applyPatch(
      result,
      patch ?? fail({ file: `--variant ${name}` }, `the graph has no such variant; ${mend()}`),
    );
  }
  for (const [target, value] of Object.entries(set)) {
    const place = assignmentPlace(option, target, value);
    const patch = treeOf(
      { ...assignmentPatch(result, target, writeInfinity(value), place), sweep: { [target]: null } },
      place,
    );
    result = applyChecked(result, patch);
  }
  return patches.reduce<GraphDocument>(
    (sofar, patch) => applyChecked(sofar, treeOf(patch, document.place)),
    result,
  );
}

export const POINT_OPTION = "the sweep's point";

export function assignmentPlace(option: string, target: string, value: Json): Place {
  return { file: `${option} ${target}=${valueText(value)}` };
}

/** The values that a patch gives, by the names and paths that --set would use for them. */
export function targetsOf(patch: JsonNode, prefix = ""): Map<string, JsonNode> {
  const section = (name: string): [string, JsonNode][] => [...membersOf(membersOf(patch).get(name))];
  const entries = [...section("blocks"), ...section("resources")].flatMap(
    ([name, entry]): [string, JsonNode][] => {
      if (entry.value === null) return [[prefix + name, entry]];
      const own = [...membersOf(entry)].filter(([key]) => ![...INNER_SECTIONS, "description"].includes(key));
      return [
        ...own.map(([key, node]): [string, JsonNode] => [`${prefix}${name}.${key}`, node]),
        ...targetsOf(entry, `${prefix}${name}.`),
      ];
    },
  );
  return new Map([...section("variables"), ...entries]);
}

function applyChecked(document: GraphDocument, patch: JsonNode): GraphDocument {
  validateTree(GRAPH_SCHEMA, patch);
  return applyPatch(document, patch);
}

/** The section that holds what a name or path refers to. */
export function requireTarget(
  document: GraphDocument,
  target: string,
  place: Place,
): "variables" | "blocks" | "resources" {
  if (document.variables.has(target)) return "variables";
  const [head] = target.split(".");
  const section = (["blocks", "resources"] as const).find((name) => document[name].has(head));
  if (section) return section;
  if (head === target)
    fail(
      place,
      `unknown variable "${head}"; ${suggest(head, document.variables.keys(), 'add it under "variables"')}`,
    );
  return fail(
    place,
    `there is no block or resource "${head}"; ${suggest(head, [...document.blocks.keys(), ...document.resources.keys()])}`,
  );
}

function assignmentPatch(
  document: GraphDocument,
  target: string,
  value: Json,
  place: Place,
): Record<string, Json> {
  const section = requireTarget(document, target, place);
  if (section === "variables") return { variables: { [target]: value } };
  const [head, ...rest] = target.split(".");
  if (rest.length === 0 && (typeof value !== "object" || Array.isArray(value))) {
    fail(place, `"${head}" is not a variable; set one of its parameters, as in ${head}.type=...`);
  }
  return { [section]: { [head]: nested(rest, value) } };
}

/** Every name but the last is a block inside a part. */
function nested([head, ...rest]: readonly string[], value: Json): Json {
  if (head === undefined) return value;
  return rest.length === 0 ? { [head]: value } : { blocks: { [head]: nested(rest, value) } };
}
