import type { Schema } from "../text/validate.js";

export const GRAPH_VERSION = 1;

const text = (description: string): Schema => ({ type: "string", expected: "text", description });

const byName = (description: string, member: Schema): Schema => ({
  type: "object",
  expected: 'an object such as { "name": ... }',
  description,
  additionalProperties: member,
});

const count = (description: string): Schema => ({
  type: "integer",
  minimum: 1,
  maximum: Number.MAX_SAFE_INTEGER,
  expected: "a whole number from 1 up",
  description,
});
const fraction = (description: string): Schema => ({
  type: "number",
  minimum: 0,
  maximum: 1,
  expected: "a number from 0 to 1",
  description,
});

export const STOP_SCHEMA: Schema = {
  ...byName("When a point is finished.", {}),
  properties: {
    errors: count("Wrong frames on the counter that is reported."),
    precision: fraction("The half-width of the BER's 95% interval, over the BER."),
    maxFrames: count("The most frames."),
    maxSeconds: {
      type: "number",
      exclusiveMinimum: 0,
      expected: "a number above 0",
      description: "The most time.",
    },
    floor: fraction("A point whose BER is surely below this ends early, and higher SNRs are skipped."),
    rare: {
      type: "boolean",
      expected: "true or false",
      description: "Whether to reach rare errors by importance sampling or annealing.",
    },
  },
  additionalProperties: false,
};

/** What a file, a variant and a part's use can each say. `entry` is the schema of a block or of a resource. */
function patchProperties(entry: (category: "block" | "resource") => Schema): Record<string, Schema> {
  return {
    description: text("Any remark."),
    resources: byName("Codes, modems and patterns, built once and shared as @name.", entry("resource")),
    blocks: byName("The blocks, by the names that wires use.", entry("block")),
    unwire: {
      type: "array",
      expected: 'a list such as ["joint.silent"]',
      description: "Inputs whose earlier wires are taken away.",
      items: text("An input."),
    },
    wires: {
      type: "array",
      expected: 'a list such as ["source -> map -> channel"]',
      description: "Chains of blocks or block.ports, joined by ->.",
      items: { type: "string", expected: 'a chain such as "source -> map"' },
    },
  };
}

const anyEntry = (category: string): Schema => ({
  type: ["object", "null"],
  expected: `a ${category} such as { "type": ... }`,
  properties: { type: { type: "string", expected: "the name of a type" } },
});

/** The structure of a graph file. Parameters are checked later, once their expressions have values. */
export function graphSchema(entry: (category: "block" | "resource") => Schema = anyEntry): Schema {
  const variant = {
    ...patchProperties(entry),
    title: text("The name of the curve or the graph."),
    variables: byName("Values that expressions, --set and sweeps use.", {}),
    parts: byName("Sub-graphs defined in place, used as block types.", {
      type: ["object", "null"],
      expected: "a graph",
    }),
    sweep: byName("The values that each swept variable takes.", {
      type: ["string", "array", "number", "null"],
      expected: 'a range such as "0:2:20", or a list',
    }),
    stop: STOP_SCHEMA,
  };
  return {
    ...byName("A linkflow graph.", {}),
    properties: {
      $schema: text("Where editors find this schema."),
      version: { const: GRAPH_VERSION, expected: `${GRAPH_VERSION}` },
      extends: text("A shipped graph or a .json file, which this one patches."),
      ...variant,
      inputs: byName("A part's input ports, each with its description.", text("What the port takes.")),
      outputs: byName("A part's output ports, each with its description.", text("What the port gives.")),
      parameters: {
        ...byName("What a part takes from the block that uses it, or else by name from that block's graph.", {
          type: ["string", "object", "null"],
          expected: 'a description, or { "description": ..., "default": ... }',
          properties: { description: text("What it means."), default: {} },
          additionalProperties: false,
        }),
        type: ["object", "array"],
        items: text("A parameter's name."),
      },
      nodes: byName("For drawings: a name for each station, with one or more of the blocks that it holds.", {
        type: ["array", "null"],
        items: text("A block, or a path such as first.sender."),
        expected: 'a list of blocks such as ["source"]',
      }),
      layout: byName("Where the editor draws each block. It changes no result.", {
        type: ["array", "null"],
        items: { type: "number" },
        minItems: 2,
        maxItems: 2,
        expected: "a position such as [120, 40]",
      }),
      variants: byName("Named patches, chosen with --variant.", {
        ...byName("A patch.", {}),
        type: ["object", "null"],
        properties: variant,
        additionalProperties: false,
      }),
    },
    additionalProperties: false,
  };
}

export const GRAPH_SCHEMA: Schema = graphSchema();
