import { quoted } from "../text/phrases.js";
import { type Environment, evaluateSyntax, requireShort } from "./expression.js";
import { ExpressionError, namesIn, parseExpression, type Syntax } from "./syntax.js";

/** A formula may be written with or without the "=" of an expression. */
export function parseFormula(text: string): Syntax {
  return parseExpression(text.replace(/^\s*=/, ""));
}

/** The formula with all that does not depend on its inputs worked out, a branch not taken included. */
export function withConstants(text: string, inputs: readonly string[], environment: Environment): string {
  const varies = (node: Syntax): boolean => namesIn(node).some((name) => inputs.includes(name));
  const write = (node: Syntax): string => {
    if (!varies(node)) return literal(evaluateSyntax(node, environment));
    switch (node.type) {
      case "Identifier":
        return node.name;
      case "UnaryExpression":
        return `(${node.operator}${write(node.argument)})`;
      case "BinaryExpression":
        return `(${write(node.left)} ${node.operator} ${write(node.right)})`;
      case "ConditionalExpression": {
        const { test, consequent, alternate } = node;
        const truth = write(test);
        if (truth === "true" || truth === "false") return write(truth === "true" ? consequent : alternate);
        return `(${truth} ? ${write(consequent)} : ${write(alternate)})`;
      }
      case "CallExpression":
        if (node.callee.type === "Identifier")
          return `${node.callee.name}(${node.arguments.map(write).join(", ")})`;
    }
    throw new ExpressionError("an input is one number or flag; use it with operators and functions alone");
  };
  return write(parseFormula(requireShort(text)));
}

function literal(value: unknown): string {
  if (typeof value === "boolean") return `${value}`;
  if (typeof value !== "number")
    throw new ExpressionError(`${quoted(value)} cannot be used here; use a number, or a comparison`);
  const size = Math.abs(value) === Infinity ? "inf" : `${Math.abs(value)}`;
  return value < 0 ? `(-${size})` : size;
}
