// Complex matrices in double precision, for the small systems of one channel use.
import { allocate } from "./memory";

/** A complex number is a vector of two doubles. */
@unmanaged @final
export class Complexes {
  @inline @operator("[]") get(i: i32): v128 { return v128.load(changetype<usize>(this) + (<usize>i << 4)); }
  @inline @operator("[]=") set(i: i32, value: v128): void { v128.store(changetype<usize>(this) + (<usize>i << 4), value); }
}

export function newComplexes(count: i32): Complexes {
  return changetype<Complexes>(allocate(16.0 * count));
}

@inline export function complex(re: f64, im: f64): v128 { return f64x2(re, im); }
@inline export function realPart(z: v128): f64 { return f64x2.extract_lane(z, 0); }
@inline export function imaginaryPart(z: v128): f64 { return f64x2.extract_lane(z, 1); }
@inline export function conjugate(z: v128): v128 { return complex(realPart(z), -imaginaryPart(z)); }
@inline export function plus(a: v128, b: v128): v128 { return f64x2.add(a, b); }
@inline export function minus(a: v128, b: v128): v128 { return f64x2.sub(a, b); }
@inline export function scaled(z: v128, factor: f64): v128 { return f64x2.mul(z, f64x2.splat(factor)); }
@inline export function squaredSize(z: v128): f64 { return realPart(z) * realPart(z) + imaginaryPart(z) * imaginaryPart(z); }

@inline export function times(a: v128, b: v128): v128 {
  return plus(scaled(b, realPart(a)), scaled(complex(-imaginaryPart(b), realPart(b)), imaginaryPart(a)));
}

/** Inverts a positive definite n×n matrix in place, by Gauss-Jordan, and returns ln det. */
export function invert(matrix: Complexes, n: i32, wantsDeterminant: bool): f64 {
  let logDeterminant = 0.0;
  for (let k = 0; k < n; k++) {
    const pivot = realPart(matrix[k * n + k]);
    if (wantsDeterminant) logDeterminant += Math.log(pivot);
    matrix[k * n + k] = complex(1, 0);
    for (let j = 0; j < n; j++) matrix[k * n + j] = scaled(matrix[k * n + j], 1 / pivot);
    for (let i = 0; i < n; i++) {
      if (i == k) continue;
      const factor = matrix[i * n + k];
      matrix[i * n + k] = complex(0, 0);
      for (let j = 0; j < n; j++) matrix[i * n + j] = minus(matrix[i * n + j], times(factor, matrix[k * n + j]));
    }
  }
  return logDeterminant;
}
