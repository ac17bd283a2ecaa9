import { BlockError } from "../engine/block-error.js";
import type { Sampling } from "../engine/sampling.js";
import { countedResult, type FrameSpan, type PointResult } from "../results/results.js";
import type { Chunk, ChunkOutcome } from "./chunk-runner.js";
import { chunkEnd } from "./chunks.js";
import { type Gauge, gaugeOf } from "./gauge.js";
import { type Point, pointLabel } from "./point.js";
import { framesNeeded, type StopReason, type StopRule, stopReason } from "./stop-rule.js";
import { addTallies, emptyTally, isMean, type Metric, type Tally } from "./tally.js";
import { refuseWarnings } from "./warnings.js";

export interface PointTask {
  readonly curve: number;
  readonly variants: readonly string[];
  readonly point: Point;
  readonly rule: StopRule;
  /** Which of the point's counters the rule goes by. */
  readonly counter: number;
  readonly metric: Metric;
  /** Finite where later frames would only repeat a recording. */
  readonly distinctFrames: number;
  /** The index of its first frame, which is 0 but in a shard. */
  readonly first: number;
  /** Makes a pilot's warning an error. */
  readonly isStrict?: boolean;
  /** What an earlier run counted, and how long it took. */
  readonly earlier?: { readonly tally: Tally; readonly seconds: number; readonly sampling?: Sampling };
}

type Counted = Exclude<ChunkOutcome, { sampling: Sampling }>;

/** One point in progress. Its result is the shortest prefix of chunks that meets the stop rule, in whatever order they finish. */
export class PointRun {
  tally: Tally;
  stop?: StopReason;
  /** Under a floor: the point before it on its curve, whose result decides whether this one runs. */
  follows?: PointRun;
  /** Under --rare, once the pilot has run. */
  #sampling?: Sampling;
  #isPiloting = false;
  #isUnderFloor = false;
  #issued: number;
  #seconds: number;
  #result?: () => PointResult;
  /** Finished chunks that wait for earlier ones, by first frame. */
  readonly #early = new Map<number, Counted>();

  constructor(readonly task: PointTask) {
    this.tally = task.earlier?.tally ?? emptyTally(task.point.counters, task.point.occasional);
    this.#sampling = task.earlier?.sampling;
    this.#issued = this.tally.frames;
    this.#seconds = task.earlier?.seconds ?? 0;
    this.#judge();
  }

  get frameErrorRate(): number {
    return this.#gauge(this.task.counter).pace;
  }

  /** False while the chunks in hand are likely to finish the point, so that workers move on to the next. */
  get wantsChunk(): boolean {
    // A pilot is one long task, so it starts while the point before it is still running.
    if (this.#needsPilot)
      return (
        !this.stop && !this.#isPiloting && (this.follows?.follows?.stop !== undefined || !this.follows?.follows)
      );
    if (this.stop || this.#issued >= this.#mostFrames || (this.follows && !this.follows.stop)) return false;
    return (
      this.#issued === this.tally.frames || this.#issued < framesNeeded(this.task.rule, this.frameErrorRate)
    );
  }

  /** The frames still to run that importance sampling might save. */
  get plainFramesLeft(): number {
    const { rule, point, counter } = this.task;
    const seeksErrors =
      (rule.errors < Infinity || rule.precision > 0) && !isMean(point.counters[counter].shape);
    return this.stop || rule.rare || !seeksErrors || this.tally.frames === 0
      ? 0
      : framesNeeded(rule, this.frameErrorRate) - this.tally.frames;
  }

  /** The present state's result, worked out when it is first asked for. */
  get snapshot(): () => PointResult {
    const [{ task, tally, stop }, sampling] = [this, this.#sampling];
    const seconds = task.rule.maxSeconds < Infinity ? Number(this.#seconds.toFixed(3)) : undefined;
    let result: PointResult | undefined;
    this.#result ??= () => (result ??= { ...pointResult(task, tally, stop, seconds), rare: sampling });
    return this.#result;
  }

  skipIfBeyondFloor(): void {
    const { follows } = this;
    if (this.stop || !follows?.stop) return;
    if (!follows.#isUnderFloor) return;
    this.stop = "skipped";
    this.#isUnderFloor = true;
    this.#result = undefined;
  }

  nextChunk(): Chunk {
    const { curve, point, first } = this.task;
    const located = { curve, values: point.values, hash: point.hash };
    if (this.#needsPilot) {
      this.#isPiloting = true;
      return { ...located, first, count: 0, pilot: point.counters[this.task.counter].name };
    }
    const start = first + this.#issued;
    const count = Math.min(chunkEnd(this.#issued), this.#mostFrames) - this.#issued;
    this.#issued += count;
    return { ...located, first: start, count, law: this.#sampling?.law };
  }

  /** `seconds` is the time since the sweep's last chunk, of whichever point. A chunk that arrives twice counts once. */
  accept({ first }: Chunk, outcome: ChunkOutcome, seconds: number): void {
    if (this.stop || first < this.task.first + this.tally.frames) return;
    this.#seconds += seconds;
    if ("sampling" in outcome) this.#begin(outcome.sampling);
    else this.#early.set(first, outcome);
    for (let next = this.#takeNext(); next; next = this.#takeNext()) {
      const label = pointLabel({ variants: this.task.variants, values: this.task.point.values });
      if ("failure" in next) throw new BlockError(label ? `${next.failure}, at ${label}` : next.failure);
      this.tally = addTallies(this.tally, next.tally);
      this.#judge();
    }
  }

  get #needsPilot(): boolean {
    return this.task.rule.rare && !this.#sampling;
  }

  #begin(sampling: Sampling): void {
    if (this.#sampling) return;
    if (sampling.warning && this.task.isStrict) refuseWarnings([{ message: sampling.warning }]);
    const { counters, occasional } = this.task.point;
    this.#sampling = sampling;
    this.tally = emptyTally(counters, occasional, sampling.law !== undefined);
    this.#result = undefined;
  }

  get #mostFrames(): number {
    return Math.min(this.task.rule.maxFrames, this.task.distinctFrames);
  }

  #gauge(counter: number): Gauge {
    const { frames, counts } = this.tally;
    return gaugeOf(counts[counter], frames, this.task.point.counters[counter].shape, this.task.metric);
  }

  #judge(): void {
    const { rule, point, counter, distinctFrames } = this.task;
    const [{ frames }, gauge] = [this.tally, this.#gauge(counter)];
    // A weighted point that stopped early could have missed its heavy frames, so it runs at least half as long as its pilot.
    const fewestFrames = this.#sampling?.law ? this.#sampling.pilotFrames / 2 : 0;
    const othersAreDone = (): boolean =>
      frames >= fewestFrames &&
      point.counters.every(({ shape }, i) => {
        const { errors = 0, precision = 0 } = shape.kind === "statistic" ? shape.rule : {};
        return this.#gauge(i).errors >= errors && (precision === 0 || this.#gauge(i).isPrecise(precision));
      });
    this.stop =
      stopReason(rule, gauge, frames, this.#seconds, othersAreDone) ??
      (frames >= distinctFrames ? "recording" : undefined);
    this.#isUnderFloor = this.stop !== undefined && gauge.isSurelyUnder(rule.floor);
    this.#result = undefined;
  }

  #takeNext(): Counted | undefined {
    const first = this.task.first + this.tally.frames;
    const next = this.stop ? undefined : this.#early.get(first);
    this.#early.delete(first);
    return next;
  }
}

function pointResult(
  { curve, variants, point, first }: PointTask,
  tally: Tally,
  stop?: StopReason,
  seconds?: number,
): PointResult {
  const { frames, counters, failingFrames, failingBits, ledger, airtime, weight } = countedResult(point, tally);
  const { values, snrPer, n0, snrs, hash, genie } = point;
  const ranges: FrameSpan[] = frames > 0 ? [[first, first + frames]] : [];
  return {
    curve,
    variants,
    values,
    frames,
    stop: stop ?? "unfinished",
    seconds,
    counters,
    snrPer,
    n0,
    snrs,
    genie,
    ledger,
    airtime,
    hash,
    ranges,
    failingFrames,
    failingBits,
    weight,
  };
}
