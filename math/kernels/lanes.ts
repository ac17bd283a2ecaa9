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

/** ln x = e·ln 2 + 2·artanh((f − 1)/(f + 1)), where x = 2^e·f and f is in [√½, √2). */
@inline export function logarithm(x: v128): v128 {
  const exponent = i32x4.shr_s(i32x4.sub(x, splat(Mathf.SQRT1_2)), 23);
  const f = i32x4.sub(x, i32x4.shl(exponent, 23));
  const z = div(sub(f, splat(1)), add(f, splat(1))), z2 = mul(z, z);
  const series = mulAdd(z2, mulAdd(z2, mulAdd(z2, splat(2.0 / 7), splat(2.0 / 5)), splat(2.0 / 3)), splat(2));
  return mulAdd(f32x4.convert_i32x4_s(exponent), splat(Mathf.LN2), mul(z, series));
}

/** e^(−x) = 2^(−n)·e^r for x ≥ 0, with |r| ≤ ½·ln 2 and Taylor's series. It levels off at e^(−80). */
@inline export function decay(x: v128): v128 {
  const capped = f32x4.pmin(splat(80), x);
  // Adding 2^23 rounds to an integer, and leaves that integer in the low bits.
  const shifted = mulAdd(capped, splat(Mathf.LOG2E), splat(8388608));
  const r = sub(mul(sub(shifted, splat(8388608)), splat(Mathf.LN2)), capped);
  const tail = mulAdd(r, mulAdd(r, mulAdd(r, splat(1.0 / 120), splat(1.0 / 24)), splat(1.0 / 6)), splat(0.5));
  return i32x4.sub(mulAdd(r, mulAdd(r, tail, splat(1)), splat(1)), i32x4.shl(shifted, 23));
}
