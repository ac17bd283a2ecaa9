import { remembered } from "../../math/lazy.js";
import { range } from "../../math/sequences.js";
import { LIMITS } from "../limits.js";
import { readInfinity } from "../text/infinity.js";
import { quoted, suggest } from "../text/phrases.js";
import { ExpressionError, parseExpression, type Syntax } from "./syntax.js";

export interface Environment {
  lookUp(name: string): unknown;
  property(owner: unknown, name: string): unknown;
  warn?(message: string): void;
}

const ARITHMETIC = new Map<string, (a: number, b: number) => number | boolean>([
  ["+", (a, b) => a + b],
  ["-", (a, b) => a - b],
  ["*", (a, b) => a * b],
  ["/", (a, b) => a / b],
  ["%", (a, b) => a % b],
  ["<", (a, b) => a < b],
  ["<=", (a, b) => a <= b],
  [">", (a, b) => a > b],
  [">=", (a, b) => a >= b],
]);

export const FUNCTIONS = new Map<string, (...values: number[]) => number>(
  (["abs", "ceil", "floor", "round", "sqrt", "exp", "log", "log2", "log10", "min", "max"] as const).map(
    (name) => [name, Math[name]],
  ),
);

/** Evaluates the text after "=". It is walked as a syntax tree; nothing is run as JavaScript. */
export function evaluateExpression(text: string, environment: Environment): unknown {
  return evaluateSyntax(syntaxOf(requireShort(text)), environment);
}

const syntaxOf = remembered(parseExpression);

export function evaluateSyntax(root: Syntax, environment: Environment): unknown {
  const evaluate = (node: Syntax | null): unknown => {
    switch (node?.type) {
      case "Literal":
        return readInfinity(node.value);
      case "Identifier":
        return readInfinity(node.name) === Infinity ? Infinity : environment.lookUp(node.name);
      case "ArrayExpression":
        return node.elements.map(evaluate);
      case "ConditionalExpression":
        return evaluate(truth(node.test) ? node.consequent : node.alternate);
      case "MemberExpression":
        if (node.computed) break;
        return environment.property(evaluate(node.object), node.property.name);
      case "CallExpression":
        if (node.callee.type !== "Identifier") break;
        return defined(call(node.callee.name, node.arguments.map(number)));
      case "UnaryExpression":
        if (node.operator === "~") break;
        return node.operator === "!" ? !truth(node.argument) : signOf(node.operator) * number(node.argument);
      case "BinaryExpression":
        return defined(binary(node.operator, node.left, node.right));
    }
    throw new ExpressionError("this is not one expression; join values with an operator such as + or *");
  };
  const typed = <T>(node: Syntax, type: string, expected: string): T => {
    const value = evaluate(node);
    if (typeof value === type) return value as T;
    throw new ExpressionError(`${quoted(value)} cannot be used here; use ${expected}`);
  };
  const number = (node: Syntax): number => typed(node, "number", "a number");
  const truth = (node: Syntax): boolean => typed(node, "boolean", "a comparison, true or false");
  const binary = (operator: string, left: Syntax, right: Syntax): number | boolean => {
    if (operator === "&&") return truth(left) && truth(right);
    if (operator === "||") return truth(left) || truth(right);
    if (operator === "==" || operator === "!=") {
      const [a, b] = [evaluate(left), evaluate(right)];
      if (a !== b && typeof a === "string" && typeof b === "string" && a.toLowerCase() === b.toLowerCase())
        environment.warn?.(`"${a}" and "${b}" are not equal in an expression; write both in the same case`);
      return (a === b) === (operator === "==");
    }
    if (operator === "^" || operator === "**") return number(left) ** number(right);
    const apply = ARITHMETIC.get(operator);
    if (!apply)
      throw new ExpressionError(`there is no operator ${operator}; use + - * / % ^ < <= > >= == != && or ||`);
    return apply(number(left), number(right));
  };
  return evaluate(root);
}

export function requireShort(text: string): string {
  if (text.length <= LIMITS.expressionLength) return text;
  throw new ExpressionError(`it is longer than ${LIMITS.expressionLength} characters; split it into variables`);
}

function call(name: string, values: number[]): number | number[] {
  if (name === "range") return wholeNumbers(values);
  const apply = FUNCTIONS.get(name);
  if (!apply)
    throw new ExpressionError(`unknown function "${name}"; ${suggest(name, [...FUNCTIONS.keys(), "range"])}`);
  const takesMany = name === "min" || name === "max";
  if (values.length === 1 || (takesMany && values.length > 1)) return apply(...values);
  throw new ExpressionError(
    `${name} cannot take ${values.length} values; give it ${takesMany ? "one or more" : "one"}`,
  );
}

/** range(3, 5) is [3, 4, 5]. */
function wholeNumbers(ends: number[]): number[] {
  const [first, last] = ends;
  if (ends.length === 2 && ends.every(Number.isInteger) && last - first < 2 ** 20)
    return range(first, last + 1);
  throw new ExpressionError(
    "range takes a first and a last whole number, less than 2^20 apart; write it like range(1, k)",
  );
}

function signOf(operator: string): number {
  return operator === "-" ? -1 : 1;
}

function defined<T>(value: T): T {
  if (Number.isNaN(value))
    throw new ExpressionError("its value is undefined, as that of 0/0 is; check the values in it");
  return value;
}
