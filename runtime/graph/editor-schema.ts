import type { Catalog } from "../block/catalog.js";
import type { Definition } from "../block/definition.js";
import type { Parameter } from "../block/parameter.js";
import { settingsSchema } from "../block/settings.js";
import { toJsonText } from "../text/infinity.js";
import type { Schema } from "../text/validate.js";
import { graphSchema } from "./format.js";
import { STANDING_KEYS } from "./repetition.js";

const EXPRESSION: Schema = { type: "string", pattern: "^\\s*=" };

/** The graph schema with every type's parameters, for editors to check and complete graphs as they are typed. */
export function editorSchema(catalog: Catalog): Schema {
  const entry = (category: Definition["category"]): Schema => {
    const definitions: Definition[] = catalog.all(category);
    const known = definitions.map(({ type, summary }) => ({ const: type, description: summary }));
    return {
      type: ["object", "null"],
      properties: {
        type: { anyOf: [...known, { type: "string", description: "A part, or a plugin's type." }] },
      },
      allOf: definitions.map(whenOfType),
    };
  };
  const schema = {
    $schema: "http://json-schema.org/draft-07/schema#",
    ...graphSchema((category) => ({ $ref: `#/definitions/${category}` })),
    definitions: { block: entry("block"), resource: entry("resource") },
  };
  // `expected` is our own keyword, which other validators would refuse.
  return JSON.parse(toJsonText(schema), (key, value) =>
    key === "expected" && typeof value === "string" ? undefined : value,
  );
}

/** Nothing is required, since the entry may be a patch of another. */
function whenOfType({ type, params }: Definition): Schema {
  const { properties } = settingsSchema(params, ({ description, schema, fallback }: Parameter) => ({
    description,
    default: fallback,
    anyOf: [orExpression(schema), { type: "null" }],
  }));
  const former = Object.values(params).flatMap(({ traits: { formerName } }) =>
    formerName ? [[formerName, {}]] : [],
  );
  const common = {
    ...Object.fromEntries(former),
    ...Object.fromEntries(STANDING_KEYS.map((key) => [key, {}])),
    type: {},
    description: { type: "string" },
    bypass: { anyOf: [{ type: "boolean" }, EXPRESSION] },
  };
  return {
    if: { type: "object", properties: { type: { const: type } }, required: ["type"] },
    // biome-ignore lint/suspicious/noThenProperty: JSON Schema's keyword
    then: { type: "object", properties: { ...common, ...properties }, additionalProperties: { type: "null" } },
  };
}

function orExpression(schema: Schema): Schema {
  if (schema.anyOf) return { anyOf: schema.anyOf.map(orExpression) };
  return { anyOf: [schema.items ? { ...schema, items: orExpression(schema.items) } : schema, EXPRESSION] };
}
