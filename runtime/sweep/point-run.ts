import { BlockError } from "../engine/block-error.js";
import type { Choice } from "../engine/method-choice.js";
import { boundaryFrom, isUnfinished, type Sampling } from "../engine/sampling.js";
import { isMean } from "../engine/score.js";
import { countedResult, type FrameSpan, type PointResult } from "../results/results.js";
import type { Chunk, ChunkOutcome } from "./chunk-runner.js";
import { chunkEnd } from "./chunks.js";
import { type Gauge, gaugeOf } from "./gauge.js";
import { type Point, pointLabel } from "./point.js";
import { framesNeeded, ruleForMean, type StopReason, type StopRule, stopReason } from "./stop-rule.js";
import { addTallies, emptyTally, type Metric, type Tally } from "./tally.js";
import { TrialRounds } from "./trial-rounds.js";
import { refuseWarnings } from "./warnings.js";

export interface PointTask {
  readonly curve: number;
  readonly variants: readonly string[];
  readonly point: Point;
  readonly rule: StopRule;
  /** False if the rule's frame limit is only the default, or the graph's, which is meant for plain frames. */
  readonly hasOwnFrameLimit: boolean;
  readonly isRough?: boolean;
  /** Which of the point's counters the rule goes by. */
  readonly counter: number;
  readonly metric: Metric;
  /** Finite where later frames would only repeat a recording. */
  readonly distinctFrames: number;
  /** The index of its first frame, which is 0 but in a shard. */
  readonly first: number;
  /** Makes a check's warning an error. */
  readonly isStrict?: boolean;
  /** What an earlier run counted, and how long it took. */
  readonly earlier?: { readonly tally: Tally; readonly seconds: number; readonly sampling?: Sampling };
}

type Counted = Exclude<ChunkOutcome, { finding: unknown }>;

/** Under a time limit, the pilot and the check get this share of it. */
const TRIALS_SHARE = 0.8;
/** An island is many frames, so such a limit allows at least so many. */
const DEFAULT_ISLANDS = 64;

/** One point in progress. Its result is the shortest prefix of chunks that meets the stop rule, in whatever order they finish. */
export class PointRun {
  tally: Tally;
  stop?: StopReason;
  /** Under a floor: the point before it on its curve, whose result decides whether this one runs. */
  follows?: PointRun;
  /** Under --rare. It may change until the trials are over. */
  #choice?: Choice;
  #trials?: TrialRounds;
  #isUnderFloor = false;
  #waitsForFloor = false;
  #issued: number;
  #seconds: number;
  #result?: () => PointResult;
  /** Finished chunks that wait for earlier ones, by first frame. */
  readonly #early = new Map<number, Counted>();

  constructor(readonly task: PointTask) {
    const { point, rule, counter, isRough } = task;
    this.#seconds = task.earlier?.seconds ?? 0;
    // A check that was cut short starts again, if there is time.
    const earlier = isUnfinished(task.earlier?.sampling) && this.#trialSeconds > 0 ? undefined : task.earlier;
    this.tally = earlier?.tally ?? emptyTally(point.counters, point.occasional);
    this.#choice = earlier?.sampling && { sampling: earlier.sampling };
    if (rule.rare && !this.#choice) this.#trials = new TrialRounds(point.counters[counter].name, isRough);
    this.#issued = this.tally.frames;
    this.#judge();
  }

  /** A mean has no errors to count, unless it is annealed. */
  get rule(): StopRule {
    const { rule, point, counter, hasOwnFrameLimit } = this.task;
    const islandFrames = this.#sampling?.annealing?.islandFrames;
    if (!islandFrames) return isMean(point.counters[counter].shape) ? ruleForMean(rule) : rule;
    return hasOwnFrameLimit
      ? rule
      : { ...rule, maxFrames: Math.max(rule.maxFrames, DEFAULT_ISLANDS * islandFrames) };
  }

  get frameErrorRate(): number {
    return this.#gauge(this.task.counter).pace;
  }

  /** False while the chunks in hand are likely to finish the point, so that workers move on to the next. */
  get wantsChunk(): boolean {
    if (this.stop) return false;
    if (this.#trials) {
      // Trials take long and are few at a time, so they start while the point before is still running.
      const isNear = !this.follows?.follows || this.follows.follows.stop !== undefined;
      return isNear && (this.#wantsFirstFrames || this.#trials.hasTrial);
    }
    if (this.#issued >= this.#mostFrames || (this.follows && !this.follows.stop)) return false;
    const needed = Math.max(this.#sampling?.fewestFrames ?? 0, framesNeeded(this.rule, this.frameErrorRate));
    return this.#issued === this.tally.frames || this.#issued < needed;
  }

  /** The frames still to run that --rare might save. */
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
    this.#result ??= () => (result ??= pointResult(task, tally, sampling, stop, seconds));
    return this.#result;
  }

  skipIfBeyondFloor(): void {
    const { follows } = this;
    if (this.stop || !follows?.stop) return;
    if (!follows.#isUnderFloor) return void (this.#waitsForFloor && this.#judge());
    // How far its trials had come depends on the workers, so nothing of them is kept.
    if (!this.task.earlier?.sampling && this.task.rule.rare) this.#drawBy(undefined);
    this.stop = "skipped";
    this.#isUnderFloor = true;
    this.#result = undefined;
  }

  nextChunk(): Chunk {
    const { curve, point } = this.task;
    const [located, counter] = [
      { curve, values: point.values, hash: point.hash },
      point.counters[this.task.counter].name,
    ];
    if (this.#trials && !this.#wantsFirstFrames) {
      const seconds = this.#trialSeconds < Infinity ? this.#trialSeconds : undefined;
      return {
        ...located,
        first: this.task.first,
        count: 0,
        counter,
        trial: { ...this.#trials.nextTrial(), seconds },
      };
    }
    const first = this.#first + this.#issued;
    const { law, annealing } = this.#sampling ?? {};
    const count = annealing?.islandFrames ?? Math.min(chunkEnd(this.#issued), this.#mostFrames) - this.#issued;
    this.#issued += count;
    if (!annealing) return { ...located, first, count, law };
    const [index, { chains, moves }, { schedule, islands } = {}] = [first / count, annealing, this.#choice];
    const island = islands?.[index] ?? { index, effort: { chains, moves }, schedule };
    return { ...located, first, count, counter, island };
  }

  /** `seconds` is the time since the sweep's last chunk, of whichever point. A chunk that arrives twice counts once. */
  accept({ first, trial, law, island }: Chunk, outcome: ChunkOutcome, seconds: number): void {
    if (this.stop) return;
    this.#seconds += seconds;
    if (trial && "failure" in outcome) this.#throw(outcome.failure);
    if ("finding" in outcome) {
      if (trial && this.#trials?.accept(trial, outcome.finding)) this.#follow(this.#trials);
      return;
    }
    // Frames that the sampler drew during a check count for nothing once it is set aside.
    const isCurrent =
      Boolean(law) === Boolean(this.#sampling?.law) && Boolean(island) === Boolean(this.#sampling?.annealing);
    if (!isCurrent || first < this.#first + this.tally.frames) return;
    this.#early.set(first, outcome);
    this.#addFinished();
  }

  #addFinished(): void {
    for (let next = this.#takeNext(); next; next = this.#takeNext()) {
      if ("failure" in next) this.#throw(next.failure);
      this.tally = addTallies(this.tally, next.tally);
      this.#judge();
    }
  }

  #throw(failure: string): never {
    const label = pointLabel({ variants: this.task.variants, values: this.task.point.values });
    throw new BlockError(label ? `${failure}, at ${label}` : failure);
  }

  /** Takes up what a round of trials has found. */
  #follow({ choice, isOver }: TrialRounds): void {
    const { warning } = choice.sampling;
    if (warning && this.task.isStrict) refuseWarnings([{ message: warning }]);
    if (isOver) this.#trials = undefined;
    if (choice.sampling.law && this.#sampling?.law) this.#choice = choice;
    else this.#drawBy(choice);
    this.#judge();
  }

  #drawBy(choice: Choice | undefined): void {
    const { counters, occasional } = this.task.point;
    this.#choice = choice;
    this.tally = emptyTally(counters, occasional, choice?.sampling);
    this.#issued = 0;
    this.#early.clear();
  }

  get #sampling(): Sampling | undefined {
    return this.#choice?.sampling;
  }

  /** While a sampler is being checked it runs some frames, so that a point that is stopped then has a value to show. */
  get #wantsFirstFrames(): boolean {
    const end = Math.min(chunkEnd(this.#issued), this.#mostFrames);
    return this.#issued < end && end <= (this.#sampling?.fewestFrames ?? 0);
  }

  get #trialSeconds(): number {
    return TRIALS_SHARE * this.task.rule.maxSeconds - this.#seconds;
  }

  get #first(): number {
    return boundaryFrom(this.task.first, this.#sampling);
  }

  get #mostFrames(): number {
    const { first, distinctFrames } = this.task;
    return boundaryFrom(first + Math.min(this.rule.maxFrames, distinctFrames), this.#sampling) - this.#first;
  }

  #gauge(counter: number): Gauge {
    const { point, metric } = this.task;
    return gaugeOf({ counters: point.counters, tally: this.tally, sampling: this.#sampling }, counter, metric);
  }

  #judge(): void {
    this.#result = undefined;
    // Frames that ran during the trials may end the point, but not before it is known whether the point is wanted.
    this.#waitsForFloor = this.follows !== undefined && !this.follows.stop;
    if (this.#trials || this.#waitsForFloor) return;
    const { point, counter, distinctFrames, first } = this.task;
    const [{ frames }, gauge, { rule }] = [this.tally, this.#gauge(counter), this];
    const hasRunEnough = frames >= (this.#sampling?.fewestFrames ?? 0);
    const othersAreDone = (): boolean =>
      hasRunEnough &&
      point.counters.every(({ shape }, i) => {
        const { errors = 0, precision = 0 } = shape.kind === "statistic" ? shape.rule : {};
        return this.#gauge(i).errors >= errors && (precision === 0 || this.#gauge(i).isPrecise(precision));
      });
    const maxFrames = boundaryFrom(first + rule.maxFrames, this.#sampling) - this.#first;
    this.stop =
      stopReason(
        { ...rule, maxFrames, floor: hasRunEnough ? rule.floor : 0 },
        gauge,
        frames,
        this.#seconds,
        othersAreDone,
      ) ?? (frames >= distinctFrames ? "recording" : undefined);
    this.#isUnderFloor = this.stop !== undefined && gauge.isSurelyUnder(rule.floor);
  }

  #takeNext(): Counted | undefined {
    const first = this.#first + this.tally.frames;
    const next = this.stop ? undefined : this.#early.get(first);
    this.#early.delete(first);
    return next;
  }
}

function pointResult(
  { curve, variants, point, ...task }: PointTask,
  tally: Tally,
  sampling?: Sampling,
  stop?: StopReason,
  seconds?: number,
): PointResult {
  const { frames, counters, failingFrames, failingBits, ledger, airtime, weight } = countedResult(
    point,
    tally,
    sampling,
  );
  const first = boundaryFrom(task.first, sampling);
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
    rare: sampling,
  };
}
