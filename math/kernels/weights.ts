import { Integers, Symbols } from "./memory";

/**
 * Counts the weights of word + every binary combination of `rows` basis words, each `pitch` symbols long.
 * In Gray order each word is the last plus one row. `word` is left changed.
 */
export function countWeights(word: Symbols, basis: Symbols, rows: i32, pitch: i32, histogram: Integers): void {
  const zero = i32x4.splat(0);
  // The basis ends with a row of zeros, which step 0 adds.
  for (let step: u32 = 0; step < <u32>1 << rows; step++) {
    const row = basis.from(min<i32>(ctz(step), rows) * pitch);
    let zeros = 0;
    for (let i = 0; i < pitch; i += 16) {
      const low = v128.xor(word.vector(i), row.vector(i)), high = v128.xor(word.vector(i + 8), row.vector(i + 8));
      word.setVector(i, low);
      word.setVector(i + 8, high);
      zeros += popcnt(i8x16.bitmask(i8x16.narrow_i16x8_s(i16x8.eq(low, zero), i16x8.eq(high, zero))));
    }
    histogram[pitch - zeros] += 1;
  }
}
