import { Ajv, type ErrorObject, type SchemaObject } from "ajv";
import { Problems } from "../input-error.js";
import { descend, type JsonNode, jsonOf, membersOf } from "./json-tree.js";
import { quoted, suggest } from "./phrases.js";

const ajv = new Ajv({
  allErrors: true,
  verbose: true,
  allowUnionTypes: true,
  ownProperties: true,
  // The schemas are our own and a test holds them against the metaschema; doing so here would slow every start.
  meta: false,
  validateSchema: false,
  code: { optimize: false },
  keywords: ["expected"],
});

/** A JSON Schema. The extra keyword `expected` says in words what it takes: "a whole number from 1 to 16". */
export type Schema = SchemaObject;

export interface Violation {
  readonly path: readonly string[];
  /** True when the key, not the value, is at fault. */
  readonly atKey: boolean;
  readonly message: string;
}

/** What is wrong with `data`, in words. `noun` is what its keys are called. */
export function violationsOf(schema: Schema, data: unknown, noun: string): Violation[] {
  const validate = ajv.compile(schema);
  if (validate(data)) return [];
  const byPath = new Map<string, Violation>();
  // ajv lists an anyOf after its branches, so the last error at a path has the fullest description.
  for (const error of validate.errors ?? []) {
    const violation = explain(error, noun);
    byPath.set(JSON.stringify(violation.path), violation);
  }
  return [...byPath.values()];
}

/** Checks a file's tree, and reports each violation at its place. */
export function validateTree(schema: Schema, tree: JsonNode): void {
  const problems = new Problems();
  for (const { path, atKey, message } of violationsOf(schema, jsonOf(tree), "key")) {
    const node = descend(tree, path);
    problems.add((atKey && node.keyPlace) || node.place, message);
  }
  problems.throwIfAny();
}

/** Refuses a file of a later format before its unknown keys are blamed. */
export function requireVersion(tree: JsonNode, newest: number): void {
  const version = membersOf(tree).get("version");
  const problems = new Problems();
  if (typeof version?.value === "number" && version.value > newest) {
    problems.add(
      version.place,
      `this file has format ${version.value}, and this release reads ${newest}; upgrade linkflow`,
    );
  }
  problems.throwIfAny();
}

function explain(
  { keyword, instancePath, params, parentSchema, data, message }: ErrorObject,
  noun: string,
): Violation {
  const path = instancePath
    .split("/")
    .slice(1)
    .map((key) => key.replaceAll("~1", "/").replaceAll("~0", "~"));
  if (keyword === "additionalProperties") {
    const key = params.additionalProperty;
    const mend = suggest(key, Object.keys(parentSchema?.properties ?? {}), "remove it");
    return { path: [...path, key], atKey: true, message: `unknown ${noun} "${key}"; ${mend}` };
  }
  if (keyword === "required") {
    const key = params.missingProperty;
    const expected = parentSchema?.properties?.[key]?.expected;
    return {
      path: [...path, key],
      atKey: true,
      message: `"${key}" is missing; add it${expected ? `, as ${expected}` : ""}`,
    };
  }
  const name =
    path.map((key) => (/^\d+$/.test(key) ? `item ${Number(key) + 1}` : key)).join(" ") || "the document";
  const mend = parentSchema?.expected ? `use ${parentSchema.expected}` : `it ${message}`;
  return { path, atKey: false, message: `${name} cannot be ${quoted(data)}; ${mend}` };
}
