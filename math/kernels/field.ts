import { Frames, Integers, Symbols } from "./memory";

/**
 * GF(2^m) by tables. The logarithm of 0 is 2·(2^m − 1), and the powers from there on are 0,
 * so a product needs no test for zero and no reduction.
 */
@unmanaged @final
export class Field {
  m: i32;
  log: Integers;
  exp: Symbols;

  @inline multiply(a: i32, b: i32): i32 { return this.exp[this.log[a] + this.log[b]]; }
  @inline divide(a: i32, b: i32): i32 { return this.exp[this.log[a] + (1 << this.m) - 1 - this.log[b]]; }
}

export function newField(m: i32, log: Integers, exp: Symbols): Field {
  return { m, log, exp };
}

/** output = coefficient·input, added to what is there when `accumulate` is set. */
export function combine(field: Field, coefficient: i32, input: Frames, output: Frames, accumulate: bool, count: i32): void {
  const log = field.log, products = field.exp.from(log[coefficient]);
  const length = input.length, keep = accumulate ? -1 : 0;
  for (let frame = 0; frame < count; frame++) {
    const term = input.word(frame), sum = output.word(frame);
    for (let i = 0; i < length; i++) sum[i] = (sum[i] & keep) ^ products[log[term[i]]];
  }
}
