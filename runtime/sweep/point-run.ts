import { BlockError } from "../engine/stage.js";
import type { Chunk, ChunkOutcome } from "./chunk-runner.js";
import { chunkEnd } from "./chunks.js";
import { type Point, pointLabel } from "./point.js";
import { framesNeeded, type StopReason, type StopRule, stopReason } from "./stop-rule.js";
import { addTallies, emptyTally, type Tally } from "./tally.js";

/** One point in progress. Its result is the shortest prefix of chunks that meets the stop rule, in whatever order they finish. */
export class PointRun {
  tally: Tally;
  stop?: StopReason;
  #issued = 0;
  /** Finished chunks that wait for earlier ones, by first frame. */
  readonly #early = new Map<number, ChunkOutcome>();

  constructor(
    readonly point: Point,
    readonly rule: StopRule,
  ) {
    this.tally = emptyTally(point.counters.length);
  }

  get frameErrorRate(): number {
    return this.tally.frames > 0 ? this.tally.counts[0].frameErrors / this.tally.frames : 1;
  }

  /** False while the chunks in hand are likely to finish the point, so that workers move on to the next. */
  get wantsChunk(): boolean {
    if (this.stop) return false;
    return this.#issued === this.tally.frames || this.#issued < framesNeeded(this.rule, this.frameErrorRate);
  }

  nextChunk(): Chunk {
    const first = this.#issued;
    this.#issued = Math.min(chunkEnd(first), this.rule.maxFrames);
    return { variants: this.point.variants, values: this.point.values, first, count: this.#issued - first };
  }

  accept({ first }: Chunk, outcome: ChunkOutcome): void {
    this.#early.set(first, outcome);
    for (let next = this.#takeNext(); next; next = this.#takeNext()) {
      if ("failure" in next)
        throw new BlockError(`${next.failure}${pointLabel(this.point).replace(/^./, ", at $&")}`);
      this.tally = addTallies(this.tally, next.tally);
      this.stop = stopReason(this.rule, this.tally);
    }
  }

  #takeNext(): ChunkOutcome | undefined {
    const next = this.stop ? undefined : this.#early.get(this.tally.frames);
    this.#early.delete(this.tally.frames);
    return next;
  }
}
