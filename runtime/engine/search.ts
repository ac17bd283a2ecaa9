import { setImmediate } from "node:timers/promises";
import type { PortBatch } from "./block-operator.js";
import type { DrawnFrames } from "./drawn-frames.js";
import { type FrameRange, readRange } from "./frame.js";
import { Pipeline } from "./pipeline.js";
import { valueIn } from "./score.js";
import { finishInTurns, TURN_MS } from "./turns.js";

export interface Search extends Omit<FrameRange, "seed"> {
  readonly signal?: AbortSignal;
  /** Is told how many frames have been searched. */
  onProgress?(searched: number): void;
}

/** The frames in which none of the ports, each a counter's or a flag's, is zero. At an annealed point, only lost ones are searched. */
export function framesWhere(
  drawn: DrawnFrames,
  portIds: readonly string[],
  search: Search,
): AsyncGenerator<number> {
  const islandFrames = drawn.sampling?.annealing?.islandFrames;
  return islandFrames && portIds.length > 0
    ? keptFramesWhere(drawn, portIds, search, islandFrames)
    : allFramesWhere(drawn, portIds, search);
}

async function* allFramesWhere(
  { plan, seed, sampling }: DrawnFrames,
  portIds: readonly string[],
  { signal, onProgress, ...range }: Search,
): AsyncGenerator<number> {
  const { first, count } = readRange(range);
  const pipeline = new Pipeline(plan, { seed, watched: portIds, law: sampling?.law });
  let found: number[] = [];
  pipeline.ports(portIds).subscribe(({ frames, ports }) => {
    const values = ports.map(({ buffer }) => buffer.elements());
    for (let slot = 0; slot < frames.count; slot++) {
      if (ports.every(({ buffer }, i) => values[i][slot * buffer.layout.pitch] > 0))
        found.push(frames.first + slot);
    }
  });
  // Turns start short, since the first match is often all that is wanted, and grow while they stay quick.
  for (let start = first, turn = 8; start < first + count && !signal?.aborted; found = []) {
    const began = performance.now();
    pipeline.run(start, Math.min(turn, first + count - start));
    start += turn;
    if (performance.now() - began < TURN_MS && found.length < 1000) turn *= 2;
    yield* found;
    onProgress?.(Math.min(start - first, count));
    await setImmediate();
  }
}

async function* keptFramesWhere(
  drawn: DrawnFrames,
  portIds: readonly string[],
  { signal, onProgress, ...range }: Search,
  islandFrames: number,
): AsyncGenerator<number> {
  const { first, count } = readRange(range);
  const replay = drawn.replay({ watched: portIds });
  const matches = (index: number): boolean => {
    const { batches } = replay(index);
    return portIds.every((port) => valueIn(batches.get(port) as PortBatch, 0) > 0);
  };
  for (let island = Math.floor(first / islandFrames); island * islandFrames < first + count; island++) {
    const kept = await finishInTurns(drawn.keptIn(island), signal);
    if (!kept) return;
    yield* kept.filter((index) => index >= first && index < first + count && matches(index));
    onProgress?.(Math.min((island + 1) * islandFrames - first, count));
  }
}
