import { add, decay, laneSum, leastLane, logarithm, mul, splat, sub } from "./lanes";
import { Floats, Frames } from "./memory";

// A frame of label metrics has a row for each label sent, and in it −ln P(y | value) for each value of the label,
// less the row's least. Rows of two are padded to four.

@inline
export function leastOf(row: Floats, pitch: i32): f32 {
  let least = row.vector(0);
  for (let i = 4; i < pitch; i += 4) least = f32x4.pmin(least, row.vector(i));
  return leastLane(least);
}

/** Where a value first stands; it must be there. */
@inline
export function indexOf(values: Floats, value: f32): i32 {
  let i = 0;
  while (!v128.any_true(f32x4.eq(values.vector(i), splat(value)))) i += 4;
  return i + ctz(i32x4.bitmask(f32x4.eq(values.vector(i), splat(value))));
}

/** The hard decision of a row of metrics. */
@inline
export function bestValue(row: Floats): i32 {
  return indexOf(row, 0);
}

/**
 * Turns squared distances into metrics. `sentBits` is the length of the word: label values that would make
 * its zero padding anything else are ruled out.
 */
export function normaliseMetrics(metrics: Frames, n0: f32, sentBits: i32, count: i32): void {
  const order = metrics.length, pitch = metrics.pitch, bits = ctz(order);
  // Without noise the metrics would be 0/0; these stay finite, with room to add them up.
  const scale = splat(1 / max<f32>(n0, 1e-12)), cap = splat(1e20);
  for (let frame = 0; frame < count; frame++) {
    for (let label = 0; label < metrics.rows; label++) {
      const row = metrics.row(frame, label), possible = 1 << max(0, min(bits, sentBits - label * bits));
      for (let value = possible; value < pitch; value++) row[value] = Infinity;
      const least = splat(leastOf(row, pitch));
      for (let i = 0; i < pitch; i += 4) row.setVector(i, f32x4.pmin(cap, mul(sub(row.vector(i), least), scale)));
    }
  }
}

/** For each bit of a label, the least metric with the bit 0 and with the bit 1: least[2·bit + value]. */
export function leastByBit(row: Floats, order: i32, least: Floats): void {
  if (order == 2) return least.setVector(0, row.vector(0));
  let all = row.vector(0);
  for (let i = 4; i < order; i += 4) all = f32x4.pmin(all, row.vector(i));
  // Bits 0 and 1 choose the lane, and higher bits the vector.
  least.setVector(0, f32x4.pmin(f32x4.shuffle(all, all, 0, 1, 0, 2), f32x4.shuffle(all, all, 2, 3, 1, 3)));
  for (let bit = 2; 1 << bit < order; bit++) {
    const step = 1 << bit;
    let zero = splat(Infinity), one = zero;
    for (let i = 0; i < order; i = (i + step + 4) & ~step) {
      zero = f32x4.pmin(zero, row.vector(i));
      one = f32x4.pmin(one, row.vector(i + step));
    }
    least[2 * bit] = leastLane(zero);
    least[2 * bit + 1] = leastLane(one);
  }
}

/** ln Σ e^(−metric) over the values whose bit is `value`, given their least metric. */
function logLikelihood(row: Floats, order: i32, bit: i32, value: i32, least: f32): f32 {
  const mask = i32x4.splat(1 << bit), wanted = i32x4.splat(value << bit);
  let total = splat(0);
  for (let i = 0; i < order; i += 4) {
    const chosen = i32x4.eq(v128.and(i32x4.add(i32x4.splat(i), i32x4(0, 1, 2, 3)), mask), wanted);
    if (v128.any_true(chosen)) total = add(total, v128.and(chosen, decay(f32x4.abs(sub(row.vector(i), splat(least))))));
  }
  return f32x4.extract_lane(logarithm(splat(laneSum(total))), 0) - least;
}

/** Each bit's ln P(0)/P(1). `least` is scratch space for 32 numbers. */
export function bitLlrs(metrics: Frames, llrs: Frames, least: Floats, count: i32): void {
  const order = metrics.length, bits = ctz(order);
  for (let frame = 0; frame < count; frame++) {
    const output = llrs.floats(frame);
    for (let label = 0, at = 0; at < llrs.length; label++) {
      const row = metrics.row(frame, label);
      if (order == 2) {
        output[at++] = row[1] - row[0];
        continue;
      }
      leastByBit(row, order, least);
      for (let bit = 0; bit < bits && at < llrs.length; bit++) {
        output[at++] = logLikelihood(row, order, bit, 0, least[2 * bit]) - logLikelihood(row, order, bit, 1, least[2 * bit + 1]);
      }
    }
  }
}

/** Hard decisions as LLRs of one size, and 0 where erased. */
export function llrsOfBits(bits: Frames, erasures: Frames | null, size: f32, llrs: Frames, count: i32): void {
  for (let frame = 0; frame < count; frame++) {
    const word = bits.word(frame), output = llrs.floats(frame);
    for (let j = 0; j < bits.length; j++) output[j] = erasures && erasures.word(frame)[j] ? 0 : word[j] ? -size : size;
  }
}

/** Raises the flag where fewer than k LLRs are not zero, since those cannot determine k message bits. */
export function flagUnderdetermined(llrs: Frames, k: i32, failed: Frames, count: i32): void {
  for (let frame = 0; frame < count; frame++) {
    const row = llrs.floats(frame);
    let known = 0;
    for (let j = 0; j < llrs.length && known < k; j += 4) known += popcnt(i32x4.bitmask(f32x4.ne(row.vector(j), splat(0))));
    if (known < k) failed.word(frame)[0] = 1;
  }
}
