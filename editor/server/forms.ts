import type { Definition } from "../../runtime/block/definition.js";
import type { Parameter } from "../../runtime/block/parameter.js";
import type { Entry, GraphDocument } from "../../runtime/graph/document.js";
import type { Graph } from "../../runtime/graph/graph.js";
import type { Instance } from "../../runtime/graph/netlist.js";
import { isWithin } from "../../runtime/graph/netlist.js";
import type { Scope } from "../../runtime/graph/scope.js";
import { targetsOf } from "../../runtime/graph/selection.js";
import { Problems } from "../../runtime/input-error.js";
import { type JsonNode, jsonOf, membersOf } from "../../runtime/text/json-tree.js";
import { valueText } from "../../runtime/text/phrases.js";
import type { Field } from "./protocol.js";

export const written = (node: JsonNode | undefined): string => (node ? valueText(jsonOf(node)) : "");

/** The resources in scope that a parameter takes, as "@name". */
export function resourcesFor({ resourceClasses = [] }: Parameter, scope: Scope): string[] {
  const fits = (name: string): boolean => {
    const value = new Problems().attempt(() => scope.get(name));
    // One that is not finished yet may fit.
    return value === undefined
      ? "members" in (scope.definitionOf(name) ?? {})
      : resourceClasses.some((type) => value instanceof type);
  };
  return scope.names.filter(fits).map((name) => `@${name}`);
}

/** A field for each parameter, from its schema. */
function definitionFields({ params }: Definition, { members }: Entry, scope: Scope): Field[] {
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

function partFields({ parameters, variables }: GraphDocument, { members }: Entry, scope: Scope): Field[] {
  const fields = [...parameters].map(([key, declaration]) => ({
    key,
    description: written(membersOf(declaration).get("description") ?? declaration),
    placeholder: scope.has(key)
      ? `the graph's ${key}`
      : written(membersOf(declaration).get("default")) || "needed",
  }));
  const own = [...variables].map(([key, node]) => ({ key, description: "", placeholder: written(node) }));
  // A part that passes these on to a channel takes the channel's choices.
  const choicesOf = (key: string): string[] | undefined =>
    ["fading", "per"].includes(key) ? scope.catalog.find("fading-channel")?.params[key].schema.enum : undefined;
  return [...fields, ...own].map((field) => ({
    ...field,
    value: written(members.get(field.key)),
    placeholder: field.placeholder.replace(/^(= )?null$/, ""),
    choices: choicesOf(field.key),
  }));
}

/** Members that the type does not take, so that they can be cleared. */
function strayFields({ members, leftOver }: Entry, known: readonly Field[]): Field[] {
  const isStray = (key: string): boolean =>
    !["type", "description"].includes(key) && !leftOver.has(key) && !known.some((field) => field.key === key);
  return [...members]
    .filter(([key]) => isStray(key))
    .map(([key, node]) => ({ key, description: "", value: written(node), placeholder: "" }));
}

const BYPASS: Omit<Field, "value"> = {
  key: "bypass",
  description: "Joins the output straight to the input.",
  placeholder: "false",
  choices: ["true"],
};

const STANDING_FIELDS: readonly Omit<Field, "value">[] = [
  {
    key: "copies",
    description: "Stands so many times side by side; each knows its number as copy.",
    placeholder: "",
  },
  {
    key: "rounds",
    description: "Stands so many times in a row; each knows its number as round.",
    placeholder: "",
  },
  {
    key: "carry",
    description: 'For rounds: outputs with the next round\'s inputs, as in {"out": "in"}.',
    placeholder: "",
  },
  { key: "until", description: "For rounds: the flag output that ends a frame.", placeholder: "" },
  {
    key: "ideal",
    description: "A genie makes it ideal: a channel adds no noise, and a decoder is right.",
    placeholder: "false",
    choices: ["true"],
  },
  {
    key: "omit",
    description: "Leaves the block out, and what it feeds unwired.",
    placeholder: "false",
    choices: ["true"],
  },
];

/** Every field of a block or resource. */
export function fieldsOf(entry: Entry, scope: Scope, instance?: Instance): Field[] {
  const part = instance?.document;
  const definition = part ? undefined : scope.catalog.find(written(entry.members.get("type")));
  const own = part
    ? partFields(part, entry, scope)
    : definition
      ? definitionFields(definition, entry, scope)
      : [];
  const general = [BYPASS, ...STANDING_FIELDS]
    .filter(({ key }) => instance && !own.some((field) => field.key === key))
    .map((field) => ({
      ...field,
      value: written(instance?.standing?.get(field.key) ?? entry.members.get(field.key)),
    }));
  return [...own, ...general, ...strayFields(entry, [...own, ...general])];
}

/** A field holds the file's own value. Where the run uses another, it says so. `target` is its name after --set. */
export function withOverride(field: Field, own: JsonNode | undefined, target: string, graph: Graph): Field {
  if (field.value === written(own)) return field;
  const variant = graph.variants.findLast((name) =>
    targetsOf(graph.document.variants.get(name) as JsonNode).has(target),
  );
  const source = Object.hasOwn(graph.point, target)
    ? "The point being looked at"
    : Object.keys(graph.set).some((key) => isWithin(target, key))
      ? "--set"
      : variant
        ? `The variant ${variant}`
        : "A variant";
  return {
    ...field,
    value: written(own),
    override: `${source} ${field.value ? `makes it ${field.value}` : "takes it away"}.`,
  };
}
