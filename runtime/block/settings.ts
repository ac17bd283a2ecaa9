import { parseNumber, readInfinity, writeInfinity } from "../text/infinity.js";
import { quoted } from "../text/phrases.js";
import { type Schema, type Violation, violationsOf } from "../text/validate.js";
import type { Parameter, Parameters } from "./parameter.js";
import { parameterNamed } from "./parameter.js";

export type Values = Readonly<Record<string, unknown>>;

export function settingsSchema(params: Parameters, schemaOf: (parameter: Parameter) => Schema): Schema {
  const entries = Object.entries(params);
  return {
    type: "object",
    properties: Object.fromEntries(entries.map(([name, parameter]) => [name, schemaOf(parameter)])),
    required: entries.filter(([, { required }]) => required).map(([name]) => name),
    additionalProperties: false,
  };
}

const schemas = new WeakMap<Parameters, Schema>();

/** Checks the given values against the parameters, and fills in the defaults. */
export function readSettings(
  params: Parameters,
  written: Values,
): { settings: Values; violations: Violation[] } {
  const given = Object.fromEntries(
    Object.entries(written).map(([key, value]) => {
      const name = parameterNamed(params, key);
      return name ? [name, respelt(value, params[name].schema)] : [key, value];
    }),
  );
  const schema =
    schemas.get(params) ??
    settingsSchema(params, (parameter) =>
      parameter.resourceClasses ? { expected: parameter.schema.expected } : parameter.schema,
    );
  schemas.set(params, schema);

  const present = Object.entries(given).filter(([, value]) => value !== undefined && value !== null);
  const violations = violationsOf(
    schema,
    Object.fromEntries(present.map(([name, value]) => [name, writeInfinity(value)])),
    "parameter",
  );
  const settings = Object.entries(params).map(([name, { fallback, resourceClasses, schema }]) => {
    const value = (Object.hasOwn(given, name) ? given[name] : undefined) ?? fallback;
    const items = schema.type === "array" && Array.isArray(value) ? value : [value];
    const isListed = (schema.type === "array") === Array.isArray(value) && items.length > 0;
    if (
      resourceClasses &&
      value !== undefined &&
      !(isListed && items.every((item) => resourceClasses.some((type) => item instanceof type)))
    ) {
      violations.push({
        path: [name],
        atKey: false,
        message: `${name} cannot be ${quoted(value)}; use ${schema.expected}`,
      });
    }
    return [name, schema.type === "string" ? value : readInfinity(value)];
  });
  return { settings: Object.fromEntries(settings), violations };
}

/** "FAST" is the choice "fast", and "0x187" a whole number. */
function respelt(value: unknown, schema: Schema): unknown {
  if (schema.anyOf) return schema.anyOf.reduce(respelt, value);
  if (Array.isArray(value) && schema.items) return value.map((item) => respelt(item, schema.items));
  if (typeof value !== "string") return value;
  if (/^0x/i.test(value) && [schema.type].flat().includes("integer")) return parseNumber(value) ?? value;
  const choices: string[] = schema.enum ?? [];
  return choices.includes(value)
    ? value
    : (choices.find((choice) => choice.toLowerCase() === value.toLowerCase()) ?? value);
}

/** Every file that a setting reads: those that it names, and their companions. */
export function filesOf({ traits: { companionsOf } }: Parameter, value: unknown): string[] {
  if (!companionsOf || value === undefined) return [];
  return ([value].flat(Infinity) as string[]).flatMap((path) => [path, ...companionsOf(path)]);
}
