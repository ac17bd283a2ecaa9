// What some islands say of annealing itself, and of an importance sampler.
import { range, sum } from "../sequences.js";

/** Islands agree while their standard deviation is at most this, over their mean. */
const WIDEST_SPREAD = 1;
const CLOSE_SPREAD = 0.6;
/** At this, one island of eight holds about half of the estimate. */
const ROUGH_SPREAD = 1.5;
/** A difference is clear beyond this factor and so many standard errors. */
const [CLEAR_FACTOR, CLEAR_ERRORS] = [1.3, 3];
/** The check is blunt: this share of the failures may be ones that the sampler never draws. */
const IGNORED_SHARE = 0.05;
const EFFECTIVE_ERRORS = 64;

export interface Spread {
  readonly mean: number;
  /** The standard deviation over the mean. */
  readonly spread: number;
  /** Likewise, the standard error. */
  readonly error: number;
}

export function spreadOf(values: readonly number[]): Spread {
  const mean = sum(values) / values.length;
  if (!(mean > 0)) return { mean, spread: Infinity, error: Infinity };
  const spread = Math.sqrt(sum(values.map((value) => (value / mean - 1) ** 2)) / (values.length - 1));
  return { mean, spread, error: spread / Math.sqrt(values.length) };
}

/** Each island has an estimate at every stage. */
type Estimates = readonly (readonly number[])[];

function spreadsByStage(islands: Estimates): number[] {
  return range(0, islands[0].length).map(
    (stage) => spreadOf(islands.map((estimates) => estimates[stage])).spread,
  );
}

export function islandsAgree(islands: Estimates): boolean {
  return Math.max(...spreadsByStage(islands)) <= WIDEST_SPREAD;
}

export function islandsAgreeClosely(islands: Estimates): boolean {
  return Math.max(...spreadsByStage(islands)) <= CLOSE_SPREAD;
}

/** Enough to vouch for a sampler. Islands that part and then meet again have lost a kind of failure that some of them had. */
export function islandsAgreeRoughly(islands: Estimates): boolean {
  const spreads = spreadsByStage(islands);
  const last = spreads[spreads.length - 1];
  return last <= ROUGH_SPREAD && Math.max(...spreads) <= CLEAR_FACTOR * Math.max(WIDEST_SPREAD, last);
}

export function isClearlyHigher(one: Omit<Spread, "spread">, other: Omit<Spread, "spread">): boolean {
  const logRatio = Math.log(one.mean / other.mean);
  const error = other.mean > 0 ? Math.hypot(one.error, other.error) : 0;
  return logRatio > Math.max(Math.log(CLEAR_FACTOR), CLEAR_ERRORS * error);
}

/**
 * Too few moves read low, and by much: the estimate then rises severalfold with four times the moves. Once there are
 * enough, a quarter of them may still lose a part of the failures.
 */
export function risesWithMoves(found: Spread, withFewerMoves: Spread): boolean {
  return isClearlyHigher(found, withFewerMoves) && found.mean > 2 * withFewerMoves.mean;
}

/** A lost frame from annealing: the probability that it stands for, its errors e, and its weight w = p/q under the sampler. */
export interface WeighedFrame {
  readonly mass: number;
  readonly errors: number;
  readonly weight: number;
}

/**
 * How many frames the sampler needs before it has met the failures that annealing found. From n frames it gets
 * n·E[e]²/E[e²·w] effective errors, where both means are under p. Its own frames cannot show the second mean, since those
 * with a large w are the ones that it does not draw. Annealing's frames can.
 */
export function samplerFramesNeeded(frames: readonly WeighedFrame[]): number {
  const rate = sum(frames.map(({ mass, errors }) => mass * errors));
  const terms = frames
    .map(({ mass, errors, weight }) => ({ share: (mass * errors) / rate, term: errors * weight }))
    .sort((a, b) => b.term - a.term);
  let passed = 0;
  const largest = terms.find(({ share }) => {
    passed += share;
    return passed > IGNORED_SHARE;
  });
  if (!largest) return Infinity;
  return (EFFECTIVE_ERRORS * sum(terms.map(({ share, term }) => share * Math.min(term, largest.term)))) / rate;
}
