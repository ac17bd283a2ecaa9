import type { Definition } from "../../runtime/block/definition.js";
import type { Parameter } from "../../runtime/block/parameter.js";
import type { Entry, GraphDocument } from "../../runtime/graph/document.js";
import type { Scope } from "../../runtime/graph/scope.js";
import { Problems } from "../../runtime/input-error.js";
import { type JsonNode, jsonOf, membersOf } from "../../runtime/text/json-tree.js";
import { valueText } from "../../runtime/text/phrases.js";
import type { Field } from "./protocol.js";

export const written = (node: JsonNode | undefined): string => (node ? valueText(jsonOf(node)) : "");

/** The resources in scope that a parameter takes, as "@name". */
export function resourcesFor({ resourceClasses = [] }: Parameter, scope: Scope): string[] {
  const fits = (name: string): boolean => {
    const value = new Problems().attempt(() => scope.get(name));
    return resourceClasses.some((type) => value instanceof type);
  };
  return scope.names.filter(fits).map((name) => `@${name}`);
}

/** A field for each parameter, from its schema. */
export function definitionFields({ params }: Definition, { members }: Entry, scope: Scope): Field[] {
  return Object.entries(params).map(([key, parameter]) => {
    const { description, schema, fallback, resourceClasses } = parameter;
    const takesOneResource = resourceClasses && schema.type !== "array";
    return {
      key,
      description: `${description} Takes ${schema.expected}.`,
      value: written(members.get(key)),
      placeholder: fallback === undefined ? (parameter.required ? "needed" : "") : valueText(fallback),
      choices: takesOneResource
        ? resourcesFor(parameter, scope)
        : schema.type === "boolean"
          ? ["true", "false"]
          : schema.enum,
    };
  });
}

export function partFields(
  { parameters, variables }: GraphDocument,
  { members }: Entry,
  scope: Scope,
): Field[] {
  const fields = [...parameters].map(([key, declaration]) => ({
    key,
    description: written(membersOf(declaration).get("description") ?? declaration),
    placeholder: scope.has(key)
      ? `the graph's ${key}`
      : written(membersOf(declaration).get("default")) || "needed",
  }));
  const own = [...variables].map(([key, node]) => ({ key, description: "", placeholder: written(node) }));
  return [...fields, ...own].map((field) => ({ ...field, value: written(members.get(field.key)) }));
}

/** Members that the type does not take, so that they can be cleared. */
export function strayFields({ members, leftOver }: Entry, known: readonly Field[]): Field[] {
  const isStray = (key: string): boolean =>
    !["type", "description"].includes(key) && !leftOver.has(key) && !known.some((field) => field.key === key);
  return [...members]
    .filter(([key]) => isStray(key))
    .map(([key, node]) => ({ key, description: "", value: written(node), placeholder: "" }));
}
