import type { GaloisField } from "./galois-field.js";

/** Coefficients from x⁰ up. */
export type Polynomial = readonly number[];

/** Π (x − root) */
export function fromRoots(field: GaloisField, roots: readonly number[]): Polynomial {
  let product = [1];
  for (const root of roots) {
    const factor = product;
    product = [0, ...factor].map((shifted, i) => shifted ^ field.multiply(root, factor[i] ?? 0));
  }
  return product;
}
