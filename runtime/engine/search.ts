import { setImmediate } from "node:timers/promises";
import type { Law } from "../../math/rare/mixture.js";
import type { Plan } from "../graph/plan.js";
import { type FrameRange, readRange } from "./frame.js";
import { Pipeline } from "./pipeline.js";

const TURN_MS = 20;

/** The frames in which none of the ports, each a counter's or a flag's, is zero. */
export async function* framesWhere(
  plan: Plan,
  portIds: readonly string[],
  range: FrameRange,
  signal?: AbortSignal,
  law?: Law,
  onProgress?: (searched: number) => void,
): AsyncGenerator<number> {
  const { seed, first, count } = readRange(range);
  const pipeline = new Pipeline(plan, { seed, watched: portIds, law });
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
