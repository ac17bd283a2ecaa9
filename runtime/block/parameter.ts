import type { Element } from "../../math/field/galois-field.js";
import { listed, quoted } from "../text/phrases.js";
import type { Schema } from "../text/validate.js";

export type Class<T> = abstract new (...args: never[]) => T;

interface Traits {
  /** Set when the value is an expression to work out in every frame: the setting that lists its inputs. */
  readonly formulaOf?: string;
  /** A name that an earlier release gave it, which still works. */
  readonly formerName?: string;
  /** Set when the value is a path or a list of them: the other files that are read along with one. */
  readonly companionsOf?: (path: string) => readonly string[];
  /** Set when only some choices of the other settings use this one. */
  readonly usedOnly?: { readonly when: string; holds(settings: Readonly<Record<string, unknown>>): boolean };
  /** Set when another setting takes this one's place, so that a graph may keep both. */
  readonly isReplaceable?: boolean;
}

/** One setting of a block or resource: its type for TypeScript, its schema for graphs, and its documentation. */
export class Parameter<Value = unknown, Required extends boolean = boolean> {
  constructor(
    readonly description: string,
    readonly schema: Schema,
    readonly required: Required,
    readonly fallback?: Value,
    /** Set when the value is a resource or a list of them, which a graph writes as "@name". */
    readonly resourceClasses?: readonly Class<unknown>[],
    readonly traits: Traits = {},
  ) {}

  default(value: Value): Parameter<Value, false> {
    return new Parameter(this.description, this.schema, false, value, this.resourceClasses, this.traits);
  }

  optional(): Parameter<Value | undefined, false> {
    return (this as Parameter<Value | undefined>).default(undefined);
  }

  /** Giving it where `holds` is false then warns that it is used only `when`: "by min-sum". */
  usedOnly(
    when: string,
    holds: (settings: Readonly<Record<string, unknown>>) => boolean,
  ): Parameter<Value, Required> {
    return this.#with({ usedOnly: { when, holds } });
  }

  /** With `other` given, a graph may keep this one unused. Choosing it for a run still warns. */
  replacedBy(other: string): Parameter<Value, Required> {
    return this.usedOnly(`without "${other}"`, (settings) => !settings[other]).#with({ isReplaceable: true });
  }

  formerly<Name extends string>(formerName: Name): Parameter<Value, Required> & { readonly formerName: Name } {
    return Object.assign(this.#with({ formerName }), { formerName });
  }

  #with(traits: Traits): Parameter<Value, Required> {
    return new Parameter(this.description, this.schema, this.required, this.fallback, this.resourceClasses, {
      ...this.traits,
      ...traits,
    });
  }
}

/** The present name of the parameter that a key means. */
export function parameterNamed(params: Parameters, key: string): string | undefined {
  return Object.hasOwn(params, key)
    ? key
    : Object.keys(params).find((name) => params[name].traits.formerName === key);
}

export type Parameters = Readonly<Record<string, Parameter>>;
type ValueOf<P> = P extends Parameter<infer Value> ? Value : never;
type RequiredKeys<P extends Parameters> = {
  [K in keyof P]: P[K]["required"] extends true ? K : never;
}[keyof P];

/** The values that a block works with, defaults filled in. */
export type Settings<P extends Parameters> = { readonly [K in keyof P]: ValueOf<P[K]> };
/** The values that its user gives. */
export type GivenSettings<P extends Parameters> = Pick<Settings<P>, RequiredKeys<P>> &
  Partial<Settings<P>> &
  FormerSettings<P>;
/** Settings under the names that earlier releases gave them. */
type FormerSettings<P extends Parameters> = {
  readonly [K in keyof P as P[K] extends { readonly formerName: infer Name extends string }
    ? Name
    : never]?: ValueOf<P[K]>;
};

export interface Bounds {
  readonly minimum?: number;
  readonly maximum?: number;
}

function numeric(type: string, noun: string, { minimum, maximum }: Bounds): Schema {
  const from = minimum === undefined ? "" : ` from ${minimum}`;
  const to = maximum === undefined ? from && " up" : `${from ? "" : " up"} to ${maximum}`;
  return { type, minimum, maximum, expected: `${noun}${from}${to}` };
}

function required<Value>(description: string, schema: Schema): Parameter<Value, true> {
  return new Parameter<Value, true>(description, schema, true);
}

export const param = {
  integer: (description: string, bounds: Bounds = {}): Parameter<number, true> =>
    required(description, numeric("integer", "a whole number", bounds)),

  number: (description: string, bounds: Bounds = {}): Parameter<number, true> =>
    required(description, numeric("number", "a number", bounds)),

  /** Lets a number be infinite, which a graph writes as "inf". */
  orInfinite: ({ description, schema }: Parameter<number, true>): Parameter<number, true> =>
    required(description, { anyOf: [schema, { const: "inf" }], expected: `${schema.expected}, or "inf"` }),

  boolean: (description: string): Parameter<boolean, true> =>
    required(description, { type: "boolean", expected: "true or false" }),

  text: (description: string): Parameter<string, true> =>
    required(description, { type: "string", expected: "text" }),

  /** An expression of the inputs that the setting `inputs` lists. A graph puts its variables' values into it. */
  formula: (description: string, inputs: string): Parameter<string, true> =>
    new Parameter<string, true>(
      description,
      { type: "string", expected: 'an expression such as "in < 2 * rate"' },
      true,
      undefined,
      undefined,
      { formulaOf: inputs },
    ),

  /** A path, which a graph gives from its own folder. Its contents, and its companions', count as part of the graph. */
  file: (description: string, companionsOf: Traits["companionsOf"] = () => []): Parameter<string, true> =>
    new Parameter<string, true>(
      description,
      { type: "string", minLength: 1, expected: "a path" },
      true,
      undefined,
      undefined,
      { companionsOf },
    ),

  choice: <const Choice extends string>(
    description: string,
    choices: readonly Choice[],
  ): Parameter<Choice, true> =>
    required(description, { enum: choices, expected: listed(choices.map((choice) => `"${choice}"`)) }),

  element: (description: string): Parameter<Element, true> =>
    required(description, { type: ["integer", "string"], expected: 'a field element such as 5 or "a^2"' }),

  /** A list of `item`s, described by the item's description. */
  list: <Item>(item: Parameter<Item>, minItems = 1, maxItems?: number): Parameter<readonly Item[], true> => {
    const size = minItems === maxItems ? `${minItems}` : `${minItems} or more`;
    const expected = `a list of ${size}, each ${item.schema.expected}`;
    const schema = { type: "array", items: item.schema, minItems, maxItems, expected };
    return new Parameter<readonly Item[], true>(
      item.description,
      schema,
      true,
      undefined,
      item.resourceClasses,
      item.traits,
    );
  },

  /** A value of either kind, described by the first's description. */
  either: <A, B>(first: Parameter<A>, second: Parameter<B>): Parameter<A | B, true> =>
    required(first.description, {
      anyOf: [first.schema, second.schema],
      expected: `${first.schema.expected}, or ${second.schema.expected}`,
    }),

  /** `noun` names the class to users: "code", "modem". */
  resource: <Value>(
    description: string,
    classes: Class<Value> | readonly Class<Value>[],
    noun = "resource",
  ): Parameter<Value, true> => {
    const all = [classes].flat();
    if (!all.every((each) => typeof each === "function"))
      throw new TypeError(
        `param.resource takes a class after its description, not ${quoted(classes)}; write param.resource("The code.", Code, "code"), with Code imported from "linkflow"`,
      );
    const expected = `${/^(RS|[aeiou])/.test(noun) ? "an" : "a"} ${noun}, written "@name"`;
    return new Parameter<Value, true>(
      description,
      { type: "string", pattern: "^@", expected },
      true,
      undefined,
      all,
    );
  },
};
