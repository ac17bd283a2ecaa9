import type { TracedFrame } from "../runtime/engine/tracer.js";

/** A traced frame as plain JSON. */
export function frameJson({
  index,
  seed,
  weight: ownWeight,
  story,
  counters,
  statistics,
  rounds,
  ports,
}: TracedFrame): object {
  const counts = counters.map(({ name, shape, bitErrors, symbolErrors }) => [
    name,
    { bits: shape.bits, bitErrors, ...(shape.symbols > 0 && { symbols: shape.symbols, symbolErrors }) },
  ]);
  const contents = ports.map(({ port, frame: { shape, data }, expected, wrong, made, isSkipped }) => [
    port,
    {
      kind: shape.kind,
      data: plain(data),
      isSkipped,
      ...(wrong.length + made.length > 0 && { wrong, made, expected: plain(expected) }),
    },
  ]);
  const terms = statistics.map(({ name, value, weight }) => [name, { value, weight }]);
  const run = rounds.length > 0 ? Object.fromEntries(rounds.map(({ name, run }) => [name, run])) : undefined;
  return {
    frame: index,
    seed,
    weight: ownWeight,
    story: story.length > 0 ? story : undefined,
    counters: Object.fromEntries([...counts, ...terms]),
    rounds: run,
    ports: Object.fromEntries(contents),
  };
}

function plain(value: unknown): unknown {
  // Nine digits tell any two single-precision numbers apart.
  if (value instanceof Float32Array) return Array.from(value, (sample) => Number(sample.toPrecision(9)));
  if (typeof value !== "object" || value === null) return value;
  if (Symbol.iterator in value) return Array.from(value as Iterable<unknown>, plain);
  return Object.fromEntries(Object.entries(value).map(([key, member]) => [key, plain(member)]));
}
