import { setImmediate } from "node:timers/promises";
import type { Steps } from "../../math/steps.js";

export const TURN_MS = 20;

/** Runs long work in this thread, and lets other events in between its steps. Gives undefined once `signal` is raised. */
export async function finishInTurns<T>(steps: Steps<T>, signal?: AbortSignal): Promise<T | undefined> {
  for (;;) {
    await setImmediate();
    if (signal?.aborted) return undefined;
    for (const end = performance.now() + TURN_MS; performance.now() < end; ) {
      const step = steps.next();
      if (step.done) return step.value;
    }
  }
}
