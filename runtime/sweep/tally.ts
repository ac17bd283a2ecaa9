import { Pipeline } from "../engine/pipeline.js";
import type { Plan } from "../graph/plan.js";

/** The sums of one counter. Sums of squares give the variance between frames. */
export interface Counts {
  frameErrors: number;
  bitErrors: number;
  squaredBitErrors: number;
  symbolErrors: number;
  squaredSymbolErrors: number;
}

/** What some frames gave. Tallies add. */
export interface Tally {
  readonly frames: number;
  /** In the order of the plan's counters, so `total` is first. */
  readonly counts: readonly Counts[];
  /** The first frames that `total` found wrong, in order. */
  readonly failingFrames: readonly number[];
  /** The time that the workers spent on them, added up. */
  readonly seconds: number;
}

export const FAILING_FRAMES_KEPT = 1000;

export function emptyTally(counters: number): Tally {
  const zero = (): Counts => ({
    frameErrors: 0,
    bitErrors: 0,
    squaredBitErrors: 0,
    symbolErrors: 0,
    squaredSymbolErrors: 0,
  });
  return { frames: 0, counts: Array.from({ length: counters }, zero), failingFrames: [], seconds: 0 };
}

export function addTallies(a: Tally, b: Tally): Tally {
  const addCounts = (counts: Counts, i: number): Counts => {
    const sums = { ...counts };
    for (const key of Object.keys(sums) as (keyof Counts)[]) sums[key] += b.counts[i][key];
    return sums;
  };
  return {
    frames: a.frames + b.frames,
    counts: a.counts.map(addCounts),
    failingFrames: [...a.failingFrames, ...b.failingFrames].sort((x, y) => x - y).slice(0, FAILING_FRAMES_KEPT),
    seconds: a.seconds + b.seconds,
  };
}

/** Builds a plan once, and returns the function that tallies any range of its frames. */
export function tallier(plan: Plan, seed: number, batchSize?: number): (first: number, count: number) => Tally {
  const watched = plan.counters.map(({ port }) => port);
  const pipeline = new Pipeline(plan, { seed, watched, batchSize });
  const buffers = watched.map((port) => pipeline.terminal(port).buffer);
  const outputs = buffers.map((buffer) => buffer.elements());
  const { pitch } = buffers[0].layout;

  return (first, frames) => {
    const started = performance.now();
    const { counts } = emptyTally(outputs.length);
    const failingFrames: number[] = [];
    pipeline.runNow(first, frames, (batch) => {
      for (let counter = 0; counter < outputs.length; counter++) {
        const errors = outputs[counter];
        const sums = counts[counter];
        for (let slot = 0; slot < batch.count; slot++) {
          const bits = errors[slot * pitch];
          if (bits === 0) continue;
          const symbols = errors[slot * pitch + 1];
          sums.frameErrors++;
          sums.bitErrors += bits;
          sums.squaredBitErrors += bits * bits;
          sums.symbolErrors += symbols;
          sums.squaredSymbolErrors += symbols * symbols;
          if (counter === 0 && failingFrames.length < FAILING_FRAMES_KEPT)
            failingFrames.push(batch.first + slot);
        }
      }
    });
    return { frames, counts, failingFrames, seconds: (performance.now() - started) / 1000 };
  };
}
