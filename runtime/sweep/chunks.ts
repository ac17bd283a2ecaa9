const SMALLEST = 2 ** 8;
const LARGEST = 2 ** 14;

/**
 * Where the chunk that holds `frame` ends. The schedule depends on nothing else, so every run of a point checks
 * its stop rule at the same frames. A chunk is at most a quarter of what came before it.
 */
export function chunkEnd(frame: number): number {
  const size = Math.min(LARGEST, Math.max(SMALLEST, 2 ** Math.floor(Math.log2(frame / 4))));
  return (Math.floor(frame / size) + 1) * size;
}
