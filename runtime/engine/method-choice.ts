// Chooses how a point's frames are drawn under --rare. A pilot learns an importance sampler. Annealing then confirms it
// or takes over, with ever more moves until its islands agree. The choice asks for trials, and whoever drives it runs them.
import { type Effort, framesIn, type Schedule, SURE_SHEET_STAGES } from "../../math/annealing/schedule.js";
import {
  isClearlyHigher,
  islandsAgree,
  islandsAgreeClosely,
  islandsAgreeRoughly,
  risesWithMoves,
  type Spread,
  samplerFramesNeeded,
  spreadOf,
} from "../../math/annealing/verdicts.js";
import type { MixtureWeights } from "../../math/rare/mixture.js";
import { range, sum } from "../../math/sequences.js";
import { FEWEST_ISLANDS } from "../../math/statistics/islands.js";
import type { Island } from "./annealer.js";
import { PLAIN_RATE, SAMPLER_COST } from "./pilot.js";
import type { Sampling } from "./sampling.js";
import type { Finding, Trial } from "./trials.js";

/** Trials that can run side by side. */
export interface Round {
  readonly trials: readonly Trial[];
  /** How to draw the point's frames if the choice goes no further. */
  readonly meanwhile: Sampling;
}

export interface Choice {
  readonly sampling: Sampling;
  /** For an annealed point: its schedule, and its first islands. A worker that is not given them finds the same again. */
  readonly schedule?: Schedule;
  readonly islands?: readonly Island[];
}

/** The check at one effort. */
interface Run {
  readonly effort: Effort;
  readonly schedule: Schedule;
  readonly islands: readonly Island[];
}

type Asking<T> = Generator<Round, T, readonly Finding[]>;

/** Each is tried until the islands agree. */
const EFFORTS: readonly Effort[] = [
  { chains: 64, moves: 4 },
  { chains: 64, moves: 12 },
  { chains: 128, moves: 32 },
  { chains: 128, moves: 96 },
];
/**
 * The least effort, as an index, without and with a thin sheet of failures, which a small effort can lose without a sign.
 * A graph is costly if it has channels, and its ports hold more than so many bytes in a frame.
 */
const LEAST_EFFORTS = { cheap: [1, 2], costly: [0, 1] };
const COSTLY_BYTES = 2048;
/** No more effort is tried once one island's frames would hold more bytes than this. */
const MOST_ISLAND_BYTES = 3e10;
/** If annealing takes over, these are the first that are counted. */
const ISLANDS = FEWEST_ISLANDS;
/** Islands that are only for comparison are numbered from here, beyond those that are counted. */
const FIRST_OTHER_ISLAND = 2 ** 44;
/** Annealing vouches for nothing while it reads lower than the sampler by this factor. */
const ROUGH_AGREEMENT = 3;
const CLOSE_AGREEMENT = 1.5;
/** Failures that were missed count once they would add this much. */
const NOTICEABLE_SHARE = 0.2;
/** The methods' costs are compared at so many errors. */
const USUAL_ERRORS = 100;

/** A rough choice is quick and confirms nothing. It is for a search that only needs to know where to look. */
export function chooseMethod(counter: string, isRough = false): Asking<Choice> {
  return new MethodChoice(counter).choose(isRough);
}

/** Ends the choice early. */
class Halt {
  constructor(readonly sampling: Sampling) {}
}

class MethodChoice {
  #pilot: NonNullable<Finding["pilot"]> = { frames: 0, parts: [], bytes: 0, hasChannels: false };
  /** The surest high estimate of any effort so far. */
  #highest = { mean: 0, error: 0 };
  #checkFrames = 0;
  #hasTooManyNumbers = false;

  constructor(readonly counter: string) {}

  *choose(isRough: boolean): Asking<Choice> {
    try {
      const [{ pilot }] = yield* this.#ask([{ kind: "pilot" }]);
      this.#pilot = pilot ?? this.#pilot;
      if (this.#pilot.plain) return { sampling: this.#plain(this.#pilot.plain) };
      if (this.#pilot.isLate) return { sampling: this.#unconfirmed("unfinished") };
      return yield* isRough ? this.#guess() : this.#check();
    } catch (thrown) {
      if (thrown instanceof Halt) return { sampling: thrown.sampling };
      throw thrown;
    }
  }

  *#guess(): Asking<Choice> {
    const [effort] = EFFORTS;
    return this.#likelier({ effort, schedule: yield* this.#scout(effort), islands: [] }, "unfinished");
  }

  /** Where neither method is confirmed. Both err on the low side, so the sampler stays unless annealing is far higher. */
  #likelier(run: Run, doubt: NonNullable<Sampling["doubt"]>): Choice {
    const estimate = run.islands.length > 0 ? finalSpread(run.islands).mean : run.schedule.estimate;
    const { sampler } = this.#pilot;
    return sampler && estimate < ROUGH_AGREEMENT * sampler.estimate
      ? { sampling: this.#unconfirmed(doubt) }
      : this.#annealed(run, doubt);
  }

  *#check(): Asking<Choice> {
    const { sampler, bytes, hasChannels } = this.#pilot;
    const [least, forSheet] = LEAST_EFFORTS[this.#isCostly ? "costly" : "cheap"];
    for (let level = least; ; level++) {
      const [effort, next] = EFFORTS.slice(level);
      const schedule = yield* this.#scout(effort);
      if (this.#hasTooManyNumbers) return this.#likelier({ effort, schedule, islands: [] }, "numbers");
      const canGoOn = next !== undefined && framesIn(schedule, next) * bytes <= MOST_ISLAND_BYTES;
      // Without noise, only a sheet makes failing depend on the fades' directions.
      const sheetStages = hasChannels
        ? schedule.sheetStages
        : schedule.stages.filter(({ isThin }) => isThin).length;
      const hasSheet = sheetStages >= SURE_SHEET_STAGES;
      const isEnough = !hasSheet || level >= forSheet;
      if (!isEnough && canGoOn) continue;

      // Half of the islands often suffice to confirm a sampler.
      const first = yield* this.#islands(schedule, effort, range(0, ISLANDS / 2), sampler?.weights);
      let run = { effort, schedule, islands: first };
      let choice = isEnough ? this.#quickVerdict(run) : undefined;
      if (!choice) {
        const more = yield* this.#islands(schedule, effort, range(ISLANDS / 2, ISLANDS), sampler?.weights);
        run = { ...run, islands: [...first, ...more] };
        choice = yield* this.#verdict(run, isEnough);
      }
      if (choice?.sampling.isConfirmed && (yield* this.#missesStrongFailures(run)))
        return this.#likelier(run, "strong");
      if (choice) return choice;
      if (!canGoOn) return this.#likelier(run, "unsettled");
    }
  }

  /** Confirms a sampler if a few islands agree closely, with it and with each other. */
  #quickVerdict({ effort, schedule, islands }: Run): Choice | undefined {
    const [{ sampler }, found] = [this.#pilot, finalSpread(islands)];
    const isClose =
      sampler && Math.max(found.mean / sampler.estimate, sampler.estimate / found.mean) < CLOSE_AGREEMENT;
    const isEven = islandsAgreeClosely(islands.map(({ estimates }) => estimates));
    if (!isClose || !isEven || this.#wasOutdone(schedule, found)) return undefined;
    const needed = this.#samplerFrames(islands, found);
    return needed * SAMPLER_COST <= ISLANDS * framesIn(schedule, effort)
      ? { sampling: this.#confirmed(needed) }
      : undefined;
  }

  /** A scout or an earlier effort that read clearly higher has met failures that these islands lost. */
  #wasOutdone(schedule: Schedule, found: Spread): boolean {
    return [this.#highest, { mean: schedule.estimate, error: found.spread }].some((other) =>
      isClearlyHigher(other, found),
    );
  }

  /** Anneals again from the strong start, and compares the two on the failures in which no source is weak. */
  *#missesStrongFailures({ islands }: Run): Asking<boolean> {
    const effort = EFFORTS[this.#pilot.hasChannels ? 0 : 1];
    const [{ scout: { schedule } = {} }] = yield* this.#ask([{ kind: "scout", effort, start: "strong" }]);
    const noticeable = NOTICEABLE_SHARE * finalSpread(islands).mean;
    if (!schedule || schedule.estimate < noticeable / ROUGH_AGREEMENT) return false;
    const own = strongPart(islands);
    // If the islands have as much of them as this scout has of all failures, there is nothing more to find.
    if (own.mean >= schedule.estimate) return false;
    const other = strongPart(
      yield* this.#islands(schedule, effort, range(FIRST_OTHER_ISLAND, FIRST_OTHER_ISLAND + ISLANDS)),
    );
    return other.mean - own.mean > noticeable && isClearlyHigher(other, own);
  }

  /** Gives nothing if it takes more effort to tell. */
  *#verdict(run: Run, isEnough: boolean): Asking<Choice | undefined> {
    const { effort, schedule, islands } = run;
    const found = finalSpread(islands);
    const frameErrorRate = sum(islands.flatMap(({ lost }) => lost.map(massOfFailure))) / ISLANDS;
    if (frameErrorRate >= PLAIN_RATE) return { sampling: this.#plain("cheaper") };

    const wasOutdone = this.#wasOutdone(schedule, found);
    if (found.mean / (1 + found.error) > this.#highest.mean / (1 + this.#highest.error)) this.#highest = found;
    const isFarBelowSampler = found.mean * ROUGH_AGREEMENT < (this.#pilot.sampler?.estimate ?? 0);
    if (!isEnough || isFarBelowSampler || wasOutdone) return undefined;

    const estimates = islands.map((island) => island.estimates);
    const needed = this.#samplerFrames(islands, found);
    const annealingFrames =
      framesIn(schedule, effort) * Math.max(FEWEST_ISLANDS, USUAL_ERRORS * found.spread ** 2);
    if (needed * SAMPLER_COST <= annealingFrames)
      return islandsAgreeRoughly(estimates) ? { sampling: this.#confirmed(needed) } : undefined;
    if (USUAL_ERRORS / frameErrorRate < annealingFrames) return { sampling: this.#plain("cheaper") };
    if (!islandsAgree(estimates)) return undefined;
    const shorter = { ...effort, moves: effort.moves / 4 };
    const withFewerMoves = finalSpread(
      yield* this.#islands(schedule, shorter, range(FIRST_OTHER_ISLAND, FIRST_OTHER_ISLAND + ISLANDS)),
    );
    return risesWithMoves(found, withFewerMoves) ? undefined : this.#annealed(run);
  }

  get #isCostly(): boolean {
    return this.#pilot.hasChannels && this.#pilot.bytes > COSTLY_BYTES;
  }

  /** Infinite where there is no sampler, or it reads clearly lower than annealing. */
  #samplerFrames(islands: readonly Island[], found: Spread): number {
    const { sampler } = this.#pilot;
    if (!sampler) return Infinity;
    if (isClearlyHigher(found, { mean: sampler.estimate, error: 1 / Math.sqrt(sampler.failures) }))
      return Infinity;
    // Where annealing reads low, each of its frames stands for more.
    const scale = Math.max(1, sampler.estimate / found.mean) / islands.length;
    const lost = islands.flatMap((island) => island.lost);
    const neededFor = (errorsIn: (value: number) => number): number =>
      samplerFramesNeeded(
        lost.map(({ mass, values, weight = Infinity }) => ({
          mass: scale * mass,
          errors: errorsIn(values[0]),
          weight,
        })),
      );
    return Math.ceil(Math.max(neededFor(Math.sign), neededFor(Math.abs)));
  }

  *#scout(effort: Effort): Asking<Schedule> {
    const [{ scout: { schedule, hasTooManyNumbers, obstacle = "unlearnt" } = {} }] = yield* this.#ask([
      { kind: "scout", effort },
    ]);
    if (!schedule) throw new Halt(this.#pilot.sampler ? this.#unconfirmed("unlearnt") : this.#plain(obstacle));
    this.#checkFrames += framesIn(schedule, effort);
    // A frame's score is at most 1, so the rate of failures is at least the mean score.
    if (schedule.estimate >= ROUGH_AGREEMENT * PLAIN_RATE) throw new Halt(this.#plain("cheaper"));
    this.#hasTooManyNumbers = hasTooManyNumbers === true;
    return schedule;
  }

  *#islands(
    schedule: Schedule,
    effort: Effort,
    indices: readonly number[],
    weights?: MixtureWeights,
  ): Asking<Island[]> {
    const findings = yield* this.#ask(
      indices.map((index) => ({ kind: "island", index, effort, schedule, weights })),
    );
    this.#checkFrames += indices.length * framesIn(schedule, effort);
    return findings.flatMap(({ island }) => island ?? []);
  }

  *#ask(trials: readonly Trial[]): Asking<readonly Finding[]> {
    const findings = yield { trials, meanwhile: this.#unconfirmed("unfinished") };
    if (findings.some(({ isLate }) => isLate)) throw new Halt(this.#unconfirmed("unfinished"));
    const error = findings.find((finding) => finding.error)?.error;
    if (!error) return findings;
    const warning = `--rare could not anneal ${this.counter}, since a block refused one of annealing's unusual frames, in which fades and noise are very weak or very strong: ${error}`;
    throw new Halt({ ...this.#unconfirmed("error"), warning });
  }

  #described(method: Sampling["method"]): Sampling {
    const { frames, parts } = this.#pilot;
    return {
      counter: this.counter,
      method,
      pilotFrames: frames,
      checkFrames: this.#checkFrames,
      ...(method !== "plain" && parts.length > 0 && { parts }),
    };
  }

  #plain(plain: NonNullable<Sampling["plain"]>): Sampling {
    return { ...this.#described("plain"), plain };
  }

  /** Plain, where there is no sampler. */
  #unconfirmed(doubt: NonNullable<Sampling["doubt"]>): Sampling {
    const { sampler, frames } = this.#pilot;
    if (!sampler) return this.#plain(doubt === "unfinished" || doubt === "error" ? doubt : "unlearnt");
    // A point that stopped early could have missed its heavy frames, so it runs at least half as long as its pilot.
    const fewestFrames = frames / 2;
    return {
      ...this.#described("importance-sampling"),
      isConfirmed: false,
      doubt,
      fewestFrames,
      law: sampler.weights,
    };
  }

  #confirmed(needed: number): Sampling {
    const { doubt: _, fewestFrames = 0, ...sampling } = this.#unconfirmed("unfinished");
    return { ...sampling, isConfirmed: true, fewestFrames: Math.max(needed, fewestFrames) };
  }

  #annealed({ effort, schedule, islands }: Run, doubt?: Sampling["doubt"]): Choice {
    const reason = this.#pilot.sampler ? "missed" : "absent";
    const annealing = { ...effort, islandFrames: framesIn(schedule, effort), reason } as const;
    const sampling = {
      ...this.#described("annealing"),
      isConfirmed: !doubt,
      ...(doubt && { doubt }),
      annealing,
    };
    return { sampling, schedule, islands };
  }
}

function finalSpread(islands: readonly Island[]): Spread {
  return spreadOf(islands.map(({ estimates }) => estimates[estimates.length - 1]));
}

/** Of the part of each island's estimate in which no source is weak. */
function strongPart(islands: readonly Island[]): Spread {
  const shareIn = (lost: Island["lost"]): number =>
    lost.filter(({ hasWeakSource }) => !hasWeakSource).length / lost.length || 0;
  return spreadOf(islands.map(({ estimates, lost }) => estimates[estimates.length - 1] * shareIn(lost)));
}

/** A mean's value counts as a share of one failure. */
function massOfFailure({ mass, values: [value] }: Island["lost"][number]): number {
  return mass * Math.min(1, Math.abs(value));
}
