import { add, laneSum, leastLane, splat } from "./lanes";
import { Floats, Integers } from "./memory";
import { fillBits, hardDecisions, leftLlrs, rightLlrs } from "./polar-steps";

/**
 * Successive cancellation with min-sum updates. Nodes that are all frozen, all free, repetitions or single parity checks
 * are decided at once, as they would be bit by bit (Sarkis, Giard, Vardy, Thibeault and Gross, "Fast polar decoders").
 * `freeBefore` counts the unfrozen positions before each of the node's; `scratch` has room for its descendants' LLRs.
 */
export function cancelSuccessively(llrs: Floats, size: i32, freeBefore: Integers, scratch: Floats, bits: Floats): void {
  const free = freeBefore[size] - freeBefore[0], half = size >> 1;
  if (free == 0) return fillBits(bits, size, false);
  if (free == size) return hardDecisions(llrs, size, bits);
  if (size >= 4 && free == 1 && freeBefore[size - 1] == freeBefore[0]) return decideRepetition(llrs, size, bits);
  if (size >= 4 && free == size - 1 && freeBefore[1] == freeBefore[0]) return decideParityCheck(llrs, size, bits);

  const deeper = scratch.from(max(half, 4)), right = bits.from(half);
  if (freeBefore[half] != freeBefore[0]) leftLlrs(llrs, half, scratch);
  cancelSuccessively(scratch, half, freeBefore, deeper, bits);
  rightLlrs(llrs, half, bits, scratch);
  cancelSuccessively(scratch, half, freeBefore.from(half), deeper, right);
  if (half >= 4) for (let i = 0; i < half; i += 4) bits.setVector(i, v128.xor(bits.vector(i), right.vector(i)));
  else for (let i = 0; i < half; i++) bits[i] = reinterpret<f32>(reinterpret<i32>(bits[i]) ^ reinterpret<i32>(right[i]));
}

@inline
function decideRepetition(llrs: Floats, size: i32, bits: Floats): void {
  let total = llrs.vector(0);
  for (let i = 4; i < size; i += 4) total = add(total, llrs.vector(i));
  fillBits(bits, size, laneSum(total) < 0);
}

/** Wagner's rule: if the hard decisions have odd parity, flip the least reliable. */
@inline
function decideParityCheck(llrs: Floats, size: i32, bits: Floats): void {
  hardDecisions(llrs, size, bits);
  let parity = i32x4.splat(0), least = splat(Infinity);
  for (let i = 0; i < size; i += 4) {
    parity = v128.xor(parity, bits.vector(i));
    least = f32x4.pmin(least, f32x4.abs(llrs.vector(i)));
  }
  if (!(popcnt(i32x4.bitmask(parity)) & 1)) return;
  const weakest = leastLane(least);
  let i = 0;
  while (i < size - 1 && abs(llrs[i]) != weakest) i++;
  bits[i] = -bits[i];
}
