import { clearVectors, Floats, Integers } from "./memory";

// A counting sort on the exponent and first four mantissa bits of non-negative floats, from 2^−6 to 2^26.
export const SORT_BUCKETS = 512;
const FIRST_KEY = (127 - 6) << 4;

@inline
function bucketOf(value: f32): i32 {
  return max(0, min(SORT_BUCKETS - 1, (reinterpret<i32>(value) >> 19) - FIRST_KEY));
}

/** The least value of a value's bucket: these are in exact order once sorted. */
@inline
export function roundedDown(value: f32): f32 {
  const bucket = bucketOf(value);
  return bucket ? reinterpret<f32>((bucket + FIRST_KEY) << 19) : 0;
}

/** Writes the indices of `values` in ascending order, to within 6%. `starts` is scratch space for the buckets. */
export function coarseSort(values: Floats, count: i32, order: Integers, starts: Integers): void {
  clearVectors(starts.address(0), 4 * SORT_BUCKETS);
  let lowest = SORT_BUCKETS, highest = 0;
  for (let i = 0; i < count; i++) {
    const bucket = bucketOf(values[i]);
    starts[bucket] += 1;
    lowest = min(lowest, bucket);
    highest = max(highest, bucket);
  }
  for (let bucket = lowest, start = 0; bucket <= highest; bucket++) {
    const size = starts[bucket];
    starts[bucket] = start;
    start += size;
  }
  for (let i = 0; i < count; i++) {
    const bucket = bucketOf(values[i]);
    order[starts[bucket]] = i;
    starts[bucket] += 1;
  }
}
