// Blocks that only move symbols about can move their LLRs in the same way.
import type { Port } from "../../runtime/block/port.js";
import { LlrsShape, port, type WordShape } from "../toolkit.js";

export const wordOrLlrs = (description?: string): Port<"bits" | "symbols" | "llrs", "one"> =>
  port.oneOf(["bits", "symbols", "llrs"], description);

export function wordOf(shape: WordShape | LlrsShape): WordShape {
  return shape instanceof LlrsShape ? shape.payload : shape;
}

/** A word, or its LLRs if the model is LLRs. */
export function like(model: WordShape | LlrsShape, word: WordShape): WordShape | LlrsShape {
  return model instanceof LlrsShape ? new LlrsShape(word) : word;
}

/** The elements that hold the given symbols: m LLRs for each. */
export function elementsOf(shape: WordShape | LlrsShape, symbols: readonly number[]): readonly number[] {
  const { m } = wordOf(shape);
  return shape instanceof LlrsShape
    ? symbols.flatMap((symbol) => Array.from({ length: m }, (_, bit) => symbol * m + bit))
    : symbols;
}
