import { NumberLines } from "./number-lines.js";

/** Distinct positions from 0, on any number of lines. It must have all those below `n`. */
export function readOrder(file: string, n: number): number[] {
  const [lines, order] = [new NumberLines(file), new Set<number>()];
  do {
    for (const position of lines.next("positions from 0, the least reliable first, and nothing else")) {
      if (order.has(position)) lines.refuse(`${position} is listed twice; list each position once`);
      order.add(position);
    }
  } while (lines.ahead);
  if (!order.has(0)) lines.refuse("position 0 is missing; count the positions from 0, not from 1");
  for (let position = 1; position < n; position++)
    if (!order.has(position))
      lines.refuse(`position ${position} is missing; list each of 0 to ${n - 1}, or lower n`);
  return [...order];
}
