// The steps that polar decoders share. A node's LLRs are two halves a and b; bits are kept as the sign bits of floats.
// A step on fewer than four values still writes a whole vector.
import { add, constant, SIGN_BIT, splat } from "./lanes";
import { Floats, Integers, Symbols } from "./memory";

/** The LLRs of the left child: sign(a·b)·min(|a|, |b|). */
@inline
export function leftLlrs(llrs: Floats, half: i32, output: Floats): void {
  const signBit = constant(SIGN_BIT), second = llrs.from(half);
  for (let i = 0; i < half; i += 4) {
    const a = llrs.vector(i), b = second.vector(i);
    output.setVector(i, v128.or(f32x4.pmin(v128.andnot(a, signBit), v128.andnot(b, signBit)), v128.and(v128.xor(a, b), signBit)));
  }
}

/** Those of the right child, given the left one's bits: b ± a. */
@inline
export function rightLlrs(llrs: Floats, half: i32, left: Floats, output: Floats): void {
  const second = llrs.from(half);
  for (let i = 0; i < half; i += 4) output.setVector(i, add(second.vector(i), v128.xor(llrs.vector(i), left.vector(i))));
}

@inline
export function hardDecisions(llrs: Floats, size: i32, bits: Floats): void {
  const signBit = constant(SIGN_BIT);
  for (let i = 0; i < size; i += 4) bits.setVector(i, v128.and(f32x4.lt(llrs.vector(i), splat(0)), signBit));
}

@inline
export function fillBits(bits: Floats, size: i32, bit: bool): void {
  const value = i32x4.splat(i32(bit) << 31);
  for (let i = 0; i < size; i += 4) bits.setVector(i, value);
}

/** All ones in the lanes that a node of this size fills. */
@inline
export function lanesOf(size: i32): v128 {
  return i32x4.lt_s(i32x4(0, 1, 2, 3), i32x4.splat(size));
}

/** Whether a codeword passes its checks. `syndromes` holds, for each position, a bit for each check that it is in. */
export function passesChecks(bits: Floats, n: i32, syndromes: Integers): bool {
  let total = i32x4.splat(0);
  for (let j = 0; j < n; j += 4) total = v128.xor(total, v128.and(i32x4.shr_s(bits.vector(j), 31), syndromes.vector(j)));
  return (i32x4.extract_lane(total, 0) ^ i32x4.extract_lane(total, 1)) == (i32x4.extract_lane(total, 2) ^ i32x4.extract_lane(total, 3));
}

export function writeWord(bits: Floats, n: i32, word: Symbols): void {
  for (let j = 0; j < n; j += 8) word.setVector(j, i16x8.narrow_i32x4_u(i32x4.shr_u(bits.vector(j), 31), i32x4.shr_u(bits.vector(j + 4), 31)));
  word.clearPadding(n);
}
