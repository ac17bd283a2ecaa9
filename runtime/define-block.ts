import { type BlockDefinition, type BlockSpec, RESERVED_KEYS } from "./block/definition.js";
import type { Parameters } from "./block/parameter.js";
import type { Ports } from "./block/port.js";
import { type BlockOperators, operatorsOf } from "./engine/by-hand.js";

type Nothing = Record<never, never>;

/** A block type for graphs, and a function that makes the block as an RxJS operator. */
export type Block<P extends Parameters, I extends Ports, O extends Ports> = BlockDefinition &
  BlockOperators<P, I, O>;

/** One declaration gives a block's TypeScript types, its schema and its documentation. */
export function defineBlock<O extends Ports, P extends Parameters = Nothing, I extends Ports = Nothing>(
  spec: BlockSpec<P, I, O>,
): Block<P, I, O> {
  const { params = {}, inputs = {}, outputs = {} } = spec;
  const definition = { ...spec, params, inputs, outputs, category: "block" } as BlockDefinition;
  const fault = faultIn(definition);
  if (fault) throw new TypeError(`the block type "${spec.type}" ${fault}`);
  return Object.assign(operatorsOf<P, I, O>(definition), definition);
}

function faultIn({ type, params, inputs, outputs, create, kernel }: BlockDefinition): string | undefined {
  if (typeof type !== "string" || !/^\p{L}[\p{L}\d_-]*$/u.test(type))
    return "needs a type of letters, digits and hyphens";
  if (!create === !kernel) return 'needs either "create" or "kernel"';
  const reserved = Object.keys(params).find((name) => RESERVED_KEYS.includes(name));
  if (reserved) return `cannot have a parameter "${reserved}", which graphs reserve; rename it`;
  const clash =
    ["index", ...Object.keys(inputs)].find((name) => name in outputs) ?? ("index" in inputs && "index");
  return clash ? `needs a different name for its port "${clash}"` : undefined;
}
