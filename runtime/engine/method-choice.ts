// Chooses how a point's frames are drawn under --rare. A pilot learns an importance sampler. Annealing then confirms it
// or takes over, with ever more moves until its islands agree. The choice asks for trials, and whoever drives it runs them.
import { framesIn, type Schedule } from "../../math/annealing/schedule.js";
import {
  haveLostFailures,
  isClearlyHigher,
  islandsAgree,
  type Spread,
  samplerFramesNeeded,
  spreadOf,
} from "../../math/annealing/verdicts.js";
import { range, sum } from "../../math/sequences.js";
import { FEWEST_ISLANDS } from "../../math/statistics/islands.js";
import { CHAINS, type Island } from "./annealer.js";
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
  /** For an annealed point. A worker that is not given it finds the same one again. */
  readonly schedule?: Schedule;
}

type Asking<T> = Generator<Round, T, readonly Finding[]>;

/** The moves at each stage, at each effort. */
const MOVES = [4, 12, 32, 96];
/** Fewer moves can lose a thin sheet of failures without a sign. */
const SHEET_MOVES = 32;
const FEWEST_SHEET_STAGES = 3;
/** A frame is cheap if its ports hold at most so many bytes. A cheap graph gets the moves for a sheet from the start. */
const CHEAP_BYTES = 1024;
/** No more effort is tried once one island's frames would hold more bytes than this. */
const MOST_ISLAND_BYTES = 2e10;
const ISLANDS = 8;
/** These islands are numbered from here, beyond those that are counted. */
const FIRST_ISLAND = 2 ** 44;
/** Annealing that is not settled can still vouch for a sampler, if their estimates are within this factor. */
const ROUGH_AGREEMENT = 3;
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
  #pilot: NonNullable<Finding["pilot"]> = { frames: 0, parts: [], bytes: 0 };
  #checkFrames = 0;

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
    const [moves] = MOVES;
    const schedule = yield* this.#scout(moves);
    const isNeeded = schedule.estimate > ROUGH_AGREEMENT * (this.#pilot.sampler?.estimate ?? 0);
    return isNeeded
      ? this.#annealed(schedule, moves, "unfinished")
      : { sampling: this.#unconfirmed("unfinished") };
  }

  *#check(): Asking<Choice> {
    const { sampler, bytes } = this.#pilot;
    for (let moves = bytes <= CHEAP_BYTES ? SHEET_MOVES : MOVES[0]; ; ) {
      const schedule = yield* this.#scout(moves);
      const islandFrames = framesIn(schedule, { chains: CHAINS, moves });
      const canAfford = (more: number): boolean => ((islandFrames * more) / moves) * bytes <= MOST_ISLAND_BYTES;
      const hasSheet = schedule.sheetStages >= FEWEST_SHEET_STAGES;
      if (hasSheet && moves < SHEET_MOVES && canAfford(SHEET_MOVES)) {
        moves = SHEET_MOVES;
        continue;
      }

      const islands = yield* this.#islands(schedule, moves, moves);
      const found = finalSpread(islands);
      const frameErrorRate = sum(islands.flatMap(({ lost }) => lost.map(massOfFailure))) / ISLANDS;
      if (frameErrorRate >= PLAIN_RATE) return { sampling: this.#plain("cheaper") };
      const estimates = islands.map((island) => island.estimates);
      const agree = islandsAgree(estimates) && (!hasSheet || moves >= SHEET_MOVES);
      const isFarBelowSampler = found.mean * ROUGH_AGREEMENT < (sampler?.estimate ?? 0);

      const needed = this.#samplerFrames(islands, found);
      const annealingFrames = islandFrames * Math.max(FEWEST_ISLANDS, USUAL_ERRORS * found.spread ** 2);
      const samplerSuffices = needed * SAMPLER_COST <= annealingFrames && needed < Infinity;
      const canVouch = agree || (bytes > CHEAP_BYTES && !hasSheet && !haveLostFailures(estimates));
      if (samplerSuffices && canVouch && !isFarBelowSampler) return { sampling: this.#confirmed(needed) };

      if (agree && !isFarBelowSampler) {
        const shorter = finalSpread(yield* this.#islands(schedule, moves, Math.ceil(moves / 4)));
        if (!isClearlyHigher(found, shorter)) return this.#annealed(schedule, moves);
      }

      const more = MOVES.find((each) => each > moves);
      const plainFrames = USUAL_ERRORS / frameErrorRate;
      if (plainFrames < annealingFrames && !isFarBelowSampler && !samplerSuffices)
        return { sampling: this.#plain("cheaper") };
      if (more && canAfford(more)) moves = more;
      else if (sampler && (samplerSuffices || found.mean < sampler.estimate))
        return { sampling: this.#unconfirmed("unsettled") };
      else return this.#annealed(schedule, moves, "unsettled");
    }
  }

  /** Infinite where there is no sampler, or it reads clearly lower than annealing. */
  #samplerFrames(islands: readonly Island[], found: Spread): number {
    const { sampler } = this.#pilot;
    if (!sampler) return Infinity;
    if (isClearlyHigher(found, { mean: sampler.estimate, error: 1 / Math.sqrt(sampler.failures) }))
      return Infinity;
    // Where annealing reads low, each of its frames stands for more.
    const scale = Math.max(1, sampler.estimate / found.mean) / ISLANDS;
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

  *#scout(moves: number): Asking<Schedule> {
    const [{ scout: { schedule, obstacle = "unlearnt" } = {} }] = yield* this.#ask([{ kind: "scout", moves }]);
    if (!schedule) throw new Halt(this.#pilot.sampler ? this.#unconfirmed("unlearnt") : this.#plain(obstacle));
    this.#checkFrames += Math.round(1.5 * framesIn(schedule, { chains: CHAINS, moves }));
    // A frame's score is at most 1, so the rate of failures is at least the mean score.
    if (schedule.estimate >= ROUGH_AGREEMENT * PLAIN_RATE) throw new Halt(this.#plain("cheaper"));
    return schedule;
  }

  /** The schedule was scouted with `effort` moves. */
  *#islands(schedule: Schedule, effort: number, moves: number): Asking<Island[]> {
    const weights = moves === effort ? this.#pilot.sampler?.weights : undefined;
    const first = FIRST_ISLAND + 2 ** 20 * effort + 2 ** 10 * moves;
    const findings = yield* this.#ask(
      range(first, first + ISLANDS).map((index) => ({ kind: "island", index, moves, schedule, weights })),
    );
    this.#checkFrames += ISLANDS * framesIn(schedule, { chains: CHAINS, moves });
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
    if (!sampler) return this.#plain(doubt === "unsettled" ? "unlearnt" : doubt);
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

  #annealed(schedule: Schedule, moves: number, doubt?: Sampling["doubt"]): Choice {
    const islandFrames = framesIn(schedule, { chains: CHAINS, moves });
    const annealing = { moves, islandFrames, reason: this.#pilot.sampler ? "missed" : "absent" } as const;
    return {
      sampling: { ...this.#described("annealing"), isConfirmed: !doubt, ...(doubt && { doubt }), annealing },
      schedule,
    };
  }
}

function finalSpread(islands: readonly Island[]): Spread {
  return spreadOf(islands.map(({ estimates }) => estimates[estimates.length - 1]));
}

/** A mean's value counts as a share of one failure. */
function massOfFailure({ mass, values: [value] }: Island["lost"][number]): number {
  return mass * Math.min(1, Math.abs(value));
}
