import type { Score } from "./score.js";

export interface Design {
  readonly best: Score;
  /** The choices that could not be told from the best, itself included. */
  readonly ties: number;
  readonly ranking: readonly Score[];
  /** What the reader should know of how far this holds. */
  readonly notes: readonly string[];
  /** For a published search: what it looked at, and the operations that encoding them takes. */
  readonly cost?: { readonly choices: number; readonly messages: number; readonly operations: number };
}

/** A search is a generator that pauses often. Its last step holds the answer. */
export interface SearchStep<Result> {
  readonly stage: string;
  readonly done: number;
  readonly total: number;
  /** The best so far. */
  result(): Result;
}

export type Search<Result = Design> = Generator<SearchStep<Result>>;

export function finish<Result>(search: Search<Result>): Result {
  let last: SearchStep<Result> | undefined;
  for (const step of search) last = step;
  return (last as SearchStep<Result>).result();
}

/** A search that would not finish. The message gives its size and the method to use. */
export class SearchTooLarge extends Error {}

export const RANKING_LENGTH = 10;
