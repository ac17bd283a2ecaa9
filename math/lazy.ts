/** Computes on first use, so that checking a graph builds no tables, and then lets go of `compute`. */
export function lazy<T>(compute: () => T): () => T {
  let state: { compute: () => T } | { value: T } = { compute };
  return () => {
    if ("compute" in state) state = { value: state.compute() };
    return state.value;
  };
}
