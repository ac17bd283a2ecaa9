import { createRequire } from "node:module";
import { messageOf } from "../text/phrases.js";

/** The parts of jsep's syntax tree that expressions may use. */
export type Syntax = { parenthesised?: boolean } & (
  | { type: "Literal"; value: unknown }
  | { type: "Identifier"; name: string }
  | { type: "ArrayExpression"; elements: (Syntax | null)[] }
  | { type: "UnaryExpression"; operator: string; argument: Syntax }
  | { type: "BinaryExpression"; operator: string; left: Syntax; right: Syntax }
  | { type: "ConditionalExpression"; test: Syntax; consequent: Syntax; alternate: Syntax }
  | { type: "MemberExpression"; computed: boolean; object: Syntax; property: { name: string } }
  | { type: "CallExpression"; callee: Syntax; arguments: Syntax[] }
);

interface Parser {
  char: string;
  gobbleGroup(): Syntax | false;
}

// jsep's own declarations do not load as an ES module's.
const jsep: {
  (text: string): Syntax;
  addBinaryOp(operator: string, precedence: number, rightToLeft: boolean): void;
  hooks: { add(name: string, hook: (this: Parser, found: { node?: Syntax }) => void): void };
} = createRequire(import.meta.url)("jsep");

for (const power of ["^", "**"]) jsep.addBinaryOp(power, 11, true);
// jsep drops parentheses and binds a sign tighter than a power; the mark tells -2^2 from (-2)^2.
jsep.hooks.add("gobble-token", function (found) {
  const group = this.char === "(" && this.gobbleGroup();
  if (group) found.node = { ...group, parenthesised: true };
});

export class ExpressionError extends Error {}

export function parseExpression(text: string): Syntax {
  try {
    return withSignsOutsidePowers(jsep(text));
  } catch (error) {
    throw new ExpressionError(`${messageOf(error)}; write something like "= 2 * code.k"`);
  }
}

/** The expressions that one is made of. A function's name and a property's are none. */
export function operandsOf(node: Syntax): Syntax[] {
  switch (node.type) {
    case "ArrayExpression":
      return node.elements.flatMap((element) => element ?? []);
    case "UnaryExpression":
      return [node.argument];
    case "BinaryExpression":
      return [node.left, node.right];
    case "ConditionalExpression":
      return [node.test, node.consequent, node.alternate];
    case "MemberExpression":
      return [node.object];
    case "CallExpression":
      return node.arguments;
    default:
      return [];
  }
}

export function namesIn(node: Syntax): string[] {
  return node.type === "Identifier" ? [node.name] : operandsOf(node).flatMap(namesIn);
}

/** Rewrites (-a)^b as -(a^b), in place, wherever the parentheses were not written. */
function withSignsOutsidePowers(node: Syntax): Syntax {
  if (node.type === "BinaryExpression" && ["^", "**"].includes(node.operator)) {
    const { left, right } = node;
    if (left.type === "UnaryExpression" && !left.parenthesised && "+-".includes(left.operator))
      Object.assign(node, {
        type: left.type,
        operator: left.operator,
        argument: { type: node.type, operator: "^", left: left.argument, right },
      });
  }
  for (const operand of operandsOf(node)) withSignsOutsidePowers(operand);
  return node;
}
