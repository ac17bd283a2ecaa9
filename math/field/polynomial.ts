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

export function evaluate(field: GaloisField, polynomial: Polynomial, x: number): number {
  return polynomial.reduceRight((value, coefficient) => field.multiply(value, x) ^ coefficient, 0);
}

/** Without leading zeros; the zero polynomial is empty. */
export function trimmed(polynomial: Polynomial): Polynomial {
  return polynomial.slice(0, polynomial.findLastIndex(Boolean) + 1);
}

export function remainder(field: GaloisField, dividend: Polynomial, divisor: Polynomial): Polynomial {
  const rest = [...dividend];
  const degree = divisor.length - 1;
  for (let top = rest.length - 1; top >= degree; top--) {
    const factor = field.divide(rest[top], divisor[degree]);
    for (let i = 0; i <= degree; i++) rest[top - degree + i] ^= field.multiply(factor, divisor[i]);
  }
  return trimmed(rest);
}

export function areCoprime(field: GaloisField, a: Polynomial, b: Polynomial): boolean {
  return b.length === 0 ? a.length === 1 : areCoprime(field, b, remainder(field, a, b));
}

export function isSquareFree(field: GaloisField, polynomial: Polynomial): boolean {
  const derivative = polynomial.slice(1).map((coefficient, i) => (i % 2 === 0 ? coefficient : 0));
  return areCoprime(field, polynomial, trimmed(derivative));
}

/** Ben-Or's test: no factor in common with x^(q^i) − x for any i up to half the degree. */
export function isIrreducible(field: GaloisField, polynomial: Polynomial): boolean {
  let power: Polynomial = [0, 1];
  for (let i = 1; 2 * i < polynomial.length; i++) {
    for (let bit = 0; bit < field.m; bit++) {
      power = remainder(
        field,
        power.flatMap((c) => [field.multiply(c, c), 0]),
        polynomial,
      );
    }
    const lessX = [power[0] ?? 0, (power[1] ?? 0) ^ 1, ...power.slice(2)];
    if (!areCoprime(field, polynomial, trimmed(lessX))) return false;
  }
  return true;
}
