/** start, start + 1, ..., end − 1 */
export function range(start: number, end: number): number[] {
  const values: number[] = [];
  for (let value = start; value + 1 <= end; value++) values.push(value);
  return values;
}

export function sum(terms: Iterable<number>): number {
  let total = 0;
  for (const term of terms) total += term;
  return total;
}

/** The first value that occurs twice. */
export function firstRepeat<T>(values: Iterable<T>): T | undefined {
  const seen = new Set<T>();
  for (const value of values) {
    if (seen.has(value)) return value;
    seen.add(value);
  }
  return undefined;
}

/** The numbers below `size` that are not among `taken`. */
export function complement(taken: readonly number[], size: number): number[] {
  const excluded = new Set(taken);
  return range(0, size).filter((value) => !excluded.has(value));
}

/** C(n, k); rounded beyond 2^53. */
export function binomial(n: number, k: number): number {
  let ways = k < 0 || k > n ? 0 : 1;
  for (let i = 0; i < Math.min(k, n - k); i++) ways = (ways * (n - i)) / (i + 1);
  return Math.round(ways);
}

/** Every choice of `size` items, in lexicographic order. */
export function* combinations<T>(items: readonly T[], size: number): Generator<T[]> {
  if (size < 0 || size > items.length) return;
  const chosen = range(0, size);
  for (;;) {
    yield chosen.map((i) => items[i]);
    const movable = chosen.findLastIndex((i, place) => i < items.length - size + place);
    if (movable < 0) return;
    for (let place = movable, next = chosen[movable] + 1; place < size; place++) chosen[place] = next++;
  }
}

export function take<T>(items: Iterable<T>, count: number): T[] {
  const taken: T[] = [];
  for (const item of items) if (taken.push(item) >= count) break;
  return taken.slice(0, count);
}

/** The ones in a number's binary form. */
export function bitsSet(value: number): number {
  return value.toString(2).replaceAll("0", "").length;
}
