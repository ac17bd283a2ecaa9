import { seededRandom } from "../random/random-stream.js";
import { complement, range } from "../sequences.js";
import { exhaustive, exhaustiveCost } from "./exhaustive.js";
import { PatternProblem } from "./pattern-problem.js";
import type { Choice, DesignProblem } from "./problem.js";
import { type Score, Scorer } from "./score.js";
import { type Design, finish, RANKING_LENGTH, type Search } from "./search.js";
import { compareSpectra } from "./spectrum.js";

/** Up to here the exhaustive search takes seconds. */
const EXHAUSTIVE_WORDS = 2 ** 31;
const RANDOM_CANDIDATES = 100;

/**
 * The fastest route to the best choice. Where all cannot be ranked, it tries the patterns that leave out one run
 * of positions: in an MDS source code they meet the Singleton bound, which nothing beats. Failing that, it samples.
 */
export function* best(problem: DesignProblem): Search {
  if (exhaustiveCost(problem) <= EXHAUSTIVE_WORDS) return yield* exhaustive(problem, 1);

  const { code1, code2 } = problem;
  const scorer = new Scorer(problem);
  const left = code1.k - code2.k;
  const leavingOut = (start: number): Choice =>
    complement(range(start, start + left), code1.k).map((index) => index + 1);
  const structured =
    problem instanceof PatternProblem
      ? range(0, code2.k + 1)
          .reverse()
          .map(leavingOut)
      : [[1, 1]];
  const singleton = code1.n - (code1.systematicForm ? code2.k : 0) - left + 1;

  const scores: Score[] = [];
  const meetsBound = (): boolean => scores.some(({ minDistance }) => minDistance.lower === singleton);
  const random = seededRandom(0, "candidates");
  for (let i = 0; i < structured.length + (meetsBound() ? 0 : RANDOM_CANDIDATES); i++) {
    const choice = structured[i] ?? problem.randomChoice(random);
    scores.push(scorer.score(choice, scorer.light(choice), 3));
    const note = meetsBound()
      ? `Distance ${singleton} meets the Singleton bound, so no pattern has more. Other patterns than those listed may tie, and heavier words than those shown were not compared.`
      : `Only ${scores.length} of the ${problem.noun}s were scored, so a better one may exist.`;
    yield {
      stage: "candidates",
      done: i + 1,
      total: structured.length + RANDOM_CANDIDATES,
      result: () => designOf(scores, note),
    };
  }
}

/** Proven distance first, then the distance found, then the counts. */
export function compareScores(a: Score, b: Score): number {
  const known = range(0, Math.min(a.spectrumThrough, b.spectrumThrough) + 1);
  return (
    b.minDistance.lower - a.minDistance.lower ||
    b.minDistance.upper - a.minDistance.upper ||
    compareSpectra(
      ...([a, b].map(({ spectrum }) => known.map((weight) => spectrum[weight] ?? 0)) as [number[], number[]]),
    )
  );
}

function designOf(scores: readonly Score[], note: string): Design {
  const ranking = scores.toSorted(compareScores);
  const ties = ranking.filter((score) => compareScores(score, ranking[0]) === 0).length;
  return { best: ranking[0], ties, ranking: ranking.slice(0, RANKING_LENGTH), notes: [note] };
}

export function bestChoice(problem: DesignProblem): Choice {
  return finish(best(problem)).best.choice;
}
