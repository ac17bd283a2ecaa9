const SMALLEST = 2 ** 8;
const USUAL = 2 ** 14;
const LARGEST = 2 ** 19;

/**
 * Where the chunk that holds `frame` ends. The schedule depends on nothing else, so every run of a point checks
 * its stop rule at the same frames. A chunk is at most a quarter of what came before it, and beyond the usual
 * size a 64th: a long point then has few chunks, and workers still finish it together.
 */
export function chunkEnd(frame: number): number {
  const wanted = Math.max(SMALLEST, Math.min(USUAL, frame / 4), Math.min(LARGEST, frame / 64));
  const size = 2 ** Math.floor(Math.log2(wanted));
  return (Math.floor(frame / size) + 1) * size;
}
