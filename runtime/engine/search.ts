import { setImmediate } from "node:timers/promises";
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
): AsyncGenerator<number> {
  const { seed, first, count } = readRange(range);
  const pipeline = new Pipeline(plan, { seed, watched: portIds });
  const buffers = portIds.map((id) => pipeline.terminal(id).buffer);
  const ports = buffers.map((buffer) => ({ values: buffer.elements(), pitch: buffer.layout.pitch }));
  // Turns start short, since the first match is often all that is wanted, and grow while they stay quick.
  for (let start = first, turn = 8; start < first + count && !signal?.aborted; ) {
    const [found, began]: [number[], number] = [[], performance.now()];
    pipeline.runNow(start, Math.min(turn, first + count - start), (batch) => {
      for (let slot = 0; slot < batch.count; slot++) {
        if (ports.every(({ values, pitch }) => values[slot * pitch] > 0)) found.push(batch.first + slot);
      }
    });
    start += turn;
    if (performance.now() - began < TURN_MS && found.length < 1000) turn *= 2;
    yield* found;
    await setImmediate();
  }
}
