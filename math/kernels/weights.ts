import { Integers } from "./memory";

/**
 * Counts the weights of a word plus every binary combination of `rows` basis words. In Gray order each is the
 * last plus one row; the basis ends with a row of zeros, which step 0 adds. `word` is left changed.
 * Words are bit-sliced: each group of 64 symbols is m 64-bit planes, and a symbol counts if any plane has its bit.
 */
export function countWeights(word: usize, basis: usize, rows: i32, groups: i32, m: i32, histogram: Integers): void {
  const groupBytes = <usize>(8 * m), rowBytes = <usize>groups * groupBytes;
  for (let step: u32 = 0; step < <u32>1 << rows; step++) {
    const row = basis + <usize>min<i32>(ctz(step), rows) * rowBytes;
    let weight = 0;
    for (let group: usize = 0; group < rowBytes; group += groupBytes) {
      let nonZero: u64 = 0;
      for (let at = group; at < group + groupBytes; at += 8) {
        const plane = load<u64>(word + at) ^ load<u64>(row + at);
        store<u64>(word + at, plane);
        nonZero |= plane;
      }
      weight += <i32>popcnt(nonZero);
    }
    histogram[weight] += 1;
  }
}
