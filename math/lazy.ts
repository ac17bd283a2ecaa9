/** Computes on first use, so that checking a graph builds no tables, and then lets go of `compute`. */
export function lazy<T>(compute: () => T): () => T {
  let state: { compute: () => T } | { value: T } = { compute };
  return () => {
    if ("compute" in state) state = { value: state.compute() };
    return state.value;
  };
}

/** Remembers the answers to the last few thousand questions. They must never be changed. */
export function remembered<T>(compute: (text: string) => T): (text: string) => T {
  const known = new Map<string, T>();
  return (text) => {
    if (known.size > 20_000) known.clear();
    return known.get(text) ?? (known.set(text, compute(text)).get(text) as T);
  };
}

/** The same for objects, for as long as each lives. */
export function rememberedFor<Key extends object, T>(compute: (key: Key) => T): (key: Key) => T {
  const known = new WeakMap<Key, T>();
  return (key) => known.get(key) ?? (known.set(key, compute(key)).get(key) as T);
}
