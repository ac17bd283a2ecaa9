// Short names for arithmetic on four floats at once, so that formulas stay formulas.

@inline export function splat(value: f32): v128 { return f32x4.splat(value); }
@inline export function add(a: v128, b: v128): v128 { return f32x4.add(a, b); }
@inline export function sub(a: v128, b: v128): v128 { return f32x4.sub(a, b); }
@inline export function mul(a: v128, b: v128): v128 { return f32x4.mul(a, b); }
@inline export function div(a: v128, b: v128): v128 { return f32x4.div(a, b); }

/** a·b + c */
@inline export function mulAdd(a: v128, b: v128, c: v128): v128 { return add(mul(a, b), c); }
/** a·b + c·d */
@inline export function sumOfProducts(a: v128, b: v128, c: v128, d: v128): v128 { return add(mul(a, b), mul(c, d)); }
/** a·b − c·d */
@inline export function differenceOfProducts(a: v128, b: v128, c: v128, d: v128): v128 { return sub(mul(a, b), mul(c, d)); }
/** |re + i·im|² */
@inline export function energyOf(re: v128, im: v128): v128 { return sumOfProducts(re, re, im, im); }

@inline export function leastLane(v: v128): f32 {
  const pairs = f32x4.pmin(v, f32x4.shuffle(v, v, 2, 3, 0, 1));
  return f32x4.extract_lane(f32x4.pmin(pairs, f32x4.shuffle(pairs, pairs, 1, 0, 3, 2)), 0);
}

@inline export function laneSum(v: v128): f32 {
  const pairs = add(v, f32x4.shuffle(v, v, 2, 3, 0, 1));
  return f32x4.extract_lane(pairs, 0) + f32x4.extract_lane(pairs, 1);
}

// V8 builds a vector constant anew at each use, in four instructions. From memory it takes one.
@inline export function constant(table: usize, index: i32 = 0): v128 { return v128.load32_splat(table + 4 * index); }

/** c0 + c1·x + c2·x² + c3·x³ */
@inline export function cubic(c: usize, x: v128): v128 {
  return mulAdd(x, mulAdd(x, mulAdd(x, constant(c, 3), constant(c, 2)), constant(c, 1)), constant(c, 0));
}

export const ONE = memory.data<f32>([1]);
export const SIGN_BIT = memory.data<u32>([0x80000000]);
const LN_2 = memory.data<f32>([0.6931471805599453]);
const SQRT_HALF = memory.data<f32>([0.7071067811865476]);
const TWICE_ARTANH_SERIES = memory.data<f32>([2, 2.0 / 3, 2.0 / 5, 2.0 / 7]);

/** ln x = e·ln 2 + 2·artanh((f − 1)/(f + 1)), where x = 2^e·f and f is in [√½, √2). */
@inline export function logarithm(x: v128): v128 {
  const exponent = i32x4.shr_s(i32x4.sub(x, constant(SQRT_HALF)), 23), one = constant(ONE);
  const f = i32x4.sub(x, i32x4.shl(exponent, 23)), z = div(sub(f, one), add(f, one));
  return mulAdd(f32x4.convert_i32x4_s(exponent), constant(LN_2), mul(z, cubic(TWICE_ARTANH_SERIES, mul(z, z))));
}

const DECAY_LIMIT = memory.data<f32>([80]);
const LOG2_E = memory.data<f32>([1.4426950408889634]);
/** Adding 2^23 rounds to an integer, and leaves that integer in the low bits. */
export const ROUNDER = memory.data<f32>([8388608]);
const EXPONENTIAL_TAIL = memory.data<f32>([1.0 / 2, 1.0 / 6, 1.0 / 24, 1.0 / 120]);

/** e^(−x) = 2^(−n)·e^r for x ≥ 0, with |r| ≤ ½·ln 2 and Taylor's series. It levels off at e^(−80). */
@inline export function decay(x: v128): v128 {
  const capped = f32x4.pmin(constant(DECAY_LIMIT), x), one = constant(ONE);
  const shifted = mulAdd(capped, constant(LOG2_E), constant(ROUNDER));
  const r = sub(mul(sub(shifted, constant(ROUNDER)), constant(LN_2)), capped);
  return i32x4.sub(mulAdd(r, mulAdd(r, cubic(EXPONENTIAL_TAIL, r), one), one), i32x4.shl(shifted, 23));
}

/** Four whole numbers, held as floats, as 16-bit symbols. */
@inline export function storeAsSymbols(address: usize, values: v128): void {
  const integers = i32x4.sub(add(values, constant(ROUNDER)), constant(ROUNDER));
  v128.store64_lane(address, i16x8.narrow_i32x4_u(integers, integers), 0);
}
