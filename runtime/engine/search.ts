import { setImmediate } from "node:timers/promises";
import type { Plan } from "../graph/plan.js";
import { type FrameRange, readRange } from "./frame.js";
import { Pipeline } from "./pipeline.js";

const FRAMES_PER_TURN = 4096;

/** The frames in which none of the ports, each a counter's or a flag's, is zero. */
export async function* framesWhere(
  plan: Plan,
  portIds: readonly string[],
  range: FrameRange,
  signal?: AbortSignal,
): AsyncGenerator<number> {
  const { seed, first, count } = readRange(range);
  const pipeline = new Pipeline(plan, { seed, watched: portIds });
  const buffers = portIds.map((id) => pipeline.terminal(id).buffer);
  const ports = buffers.map((buffer) => ({ values: buffer.elements(), pitch: buffer.layout.pitch }));
  // The first turns are short, since the first match is often all that is wanted.
  for (
    let start = first, turn = 16;
    start < first + count && !signal?.aborted;
    start += turn, turn = Math.min(FRAMES_PER_TURN, 2 * turn)
  ) {
    const found: number[] = [];
    pipeline.runNow(start, Math.min(turn, first + count - start), (batch) => {
      for (let slot = 0; slot < batch.count; slot++) {
        if (ports.every(({ values, pitch }) => values[slot * pitch] > 0)) found.push(batch.first + slot);
      }
    });
    yield* found;
    await setImmediate();
  }
}
