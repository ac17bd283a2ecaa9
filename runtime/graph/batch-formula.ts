import {
  COLUMN_OPERATORS,
  type Column,
  type ColumnOperation,
  mapColumn,
  selectColumns,
  zipColumns,
} from "../../math/columns.js";
import { readInfinity } from "../text/infinity.js";
import { suggest } from "../text/phrases.js";
import { FUNCTIONS } from "./expression.js";
import { parseFormula } from "./formula.js";
import { ExpressionError, type Syntax } from "./syntax.js";

export interface Term {
  readonly values: Column;
  readonly isFlag: boolean;
}

/** A formula as steps over columns, so that it is interpreted once for a batch and not for each frame. */
export class BatchFormula {
  readonly result: Term;
  readonly #steps: ((count: number) => void)[] = [];

  /** Throws an ExpressionError if the formula makes no sense for these inputs. */
  constructor(
    text: string,
    readonly inputs: ReadonlyMap<string, Term>,
    readonly capacity: number,
  ) {
    this.result = this.#term(parseFormula(text));
  }

  evaluate(count: number): void {
    for (const step of this.#steps) step(count);
  }

  #term(node: Syntax): Term {
    switch (node.type) {
      case "Literal":
        if (typeof node.value !== "number" && typeof node.value !== "boolean") break;
        return this.#constant(node.value);
      case "Identifier":
        return this.inputs.get(node.name) ?? this.#infinity(node.name);
      case "UnaryExpression":
        if (node.operator === "~") break;
        if (node.operator === "!") return this.#not(this.#flag(node.argument));
        return this.#apply(
          COLUMN_OPERATORS[node.operator],
          false,
          this.#constant(0),
          this.#term(node.argument),
        );
      case "BinaryExpression":
        return this.#binary(node.operator, node.left, node.right);
      case "ConditionalExpression":
        return this.#select(this.#flag(node.test), this.#term(node.consequent), this.#term(node.alternate));
      case "CallExpression":
        if (node.callee.type !== "Identifier") break;
        return this.#call(
          node.callee.name,
          node.arguments.map((argument) => this.#term(argument)),
        );
    }
    throw new ExpressionError(
      "this is not one expression of numbers; join values with an operator such as + or *",
    );
  }

  #binary(operator: string, left: Syntax, right: Syntax): Term {
    if (operator === "&&") return this.#select(this.#flag(left), this.#flag(right), this.#constant(false));
    if (operator === "||") return this.#select(this.#flag(left), this.#constant(true), this.#flag(right));
    if (operator === "!=") return this.#not(this.#binary("==", left, right));
    if (operator === ">" || operator === ">=") return this.#binary(operator.replace(">", "<"), right, left);
    const operation = COLUMN_OPERATORS[operator.replace("**", "^")];
    if (!operation)
      throw new ExpressionError(`there is no operator ${operator}; use + - * / % ^ < <= > >= == != && or ||`);
    const [a, b] = [this.#term(left), this.#term(right)];
    if (operator.startsWith("<") && (a.isFlag || b.isFlag))
      throw new ExpressionError("a flag is neither larger nor smaller; write a < b < c as a < b && b < c");
    return this.#apply(operation, /[<=]/.test(operator), a, b);
  }

  #call(name: string, terms: readonly Term[]): Term {
    const apply = FUNCTIONS.get(name);
    if (!apply) throw new ExpressionError(`unknown function "${name}"; ${suggest(name, FUNCTIONS.keys())}`);
    if (terms.length === 1) return this.#apply(mapColumn(apply), false, terms[0]);
    if (terms.length > 1 && (name === "min" || name === "max"))
      return terms.reduce((a, b) => this.#apply(zipColumns(apply), false, a, b));
    throw new ExpressionError(`${name} cannot take ${terms.length} values; give it one`);
  }

  #flag(node: Syntax): Term {
    const term = this.#term(node);
    if (term.isFlag) return term;
    throw new ExpressionError("a number stands where true or false is needed; compare it, as in x > 0");
  }

  #not(flag: Term): Term {
    return this.#apply(COLUMN_OPERATORS["-"], true, this.#constant(1), flag);
  }

  #select(test: Term, consequent: Term, alternate: Term): Term {
    return this.#apply(selectColumns, consequent.isFlag && alternate.isFlag, test, consequent, alternate);
  }

  #infinity(name: string): Term {
    if (readInfinity(name) === Infinity) return this.#constant(Infinity);
    throw new ExpressionError(`nothing is wired to "${name}"; list it under "inputs", and add a wire to it`);
  }

  #constant(value: number | boolean): Term {
    return { values: new Float64Array(this.capacity).fill(Number(value)), isFlag: typeof value === "boolean" };
  }

  #apply(operation: ColumnOperation, isFlag: boolean, ...operands: Term[]): Term {
    const values = new Float64Array(this.capacity);
    const [a, b, c] = operands.map((operand) => operand.values);
    this.#steps.push((count) => operation(values, count, a, b, c));
    return { values, isFlag };
  }
}
