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
