import { take } from "../sequences.js";
import { lightMessages, lightMessagesCost } from "./light-words.js";
import { spectrumOver } from "./message-set.js";
import { searchOperations } from "./operation-counts.js";
import { PatternProblem } from "./pattern-problem.js";
import type { Choice, DesignProblem } from "./problem.js";
import { Scorer } from "./score.js";
import { type Design, RANKING_LENGTH, type Search, SearchTooLarge } from "./search.js";
import { compareSpectra, ENUMERATION_LIMIT, projectiveWords, type Spectrum } from "./spectrum.js";

const CHOICE_LIMIT = 2 ** 20;
const LIGHT_MESSAGE_LIMIT = 2 ** 22;

/** The choices that share a key, and as much of their spectrum as is known. */
interface Contender {
  readonly choice: Choice;
  members: number;
  spectrum: Spectrum;
}

interface Stage {
  readonly name: string;
  /** Prepares, and returns what lengthens a contender's spectrum. */
  start(): (contender: Contender) => Spectrum;
}

/** The words that the first stage of an exhaustive search visits; infinite where it cannot run. */
export function exhaustiveCost(problem: DesignProblem): number {
  if (!(problem instanceof PatternProblem)) return problem.choiceCount <= CHOICE_LIMIT ? 1 : Infinity;
  const { code1, code2, choiceCount } = problem;
  const isShortenedMds = code1.systematicForm && code1.distance === code1.n - code1.k + 1;
  const words = isShortenedMds ? 1 : projectiveWords({ field: code1.alphabet, rows: code1.k - code2.k });
  return choiceCount <= CHOICE_LIMIT && words <= ENUMERATION_LIMIT ? choiceCount * words : Infinity;
}

/**
 * Ranks every choice exactly. Spectra are compared from the lightest weight up, so the cheap light end settles
 * most places, and only choices still in the running are enumerated further.
 */
export function* exhaustive(problem: DesignProblem, places: number = RANKING_LENGTH): Search {
  const { choiceCount, noun, code1, dimension } = problem;
  if (exhaustiveCost(problem) > 2 ** 38) {
    const count = choiceCount < 1e9 ? choiceCount.toLocaleString("en") : choiceCount.toExponential(1);
    throw new SearchTooLarge(
      `there are ${count} ${noun}s of 2^${code1.m * dimension} words each, too many to finish; use --method best`,
    );
  }
  const scorer = new Scorer(problem);
  const byKey = new Map<string, Contender>();
  for (const choice of problem.choices()) {
    const contender = byKey.get(problem.keyOf(choice)) ?? { choice, members: 0, spectrum: [] };
    byKey.set(problem.keyOf(choice), contender);
    contender.members++;
  }

  let contenders = [...byKey.values()];
  for (const { name, start } of stagesOf(problem, scorer)) {
    const lengthen = start();
    const all = contenders;
    for (const [i, contender] of all.entries()) {
      contender.spectrum = lengthen(contender);
      yield {
        stage: name,
        done: i + 1,
        total: all.length,
        result: () => designOf(problem, scorer, all.slice(0, i + 1), places),
      };
    }
    const cutoff = ranked(all)[Math.min(places, all.length) - 1];
    contenders = all.filter((contender) => byKnownSpectrum(contender, cutoff) <= 0);
  }
}

function stagesOf(problem: DesignProblem, scorer: Scorer): Stage[] {
  const { code1, code2 } = problem;
  const stages: Stage[] = [
    {
      name: "light words",
      start:
        () =>
        ({ choice }) =>
          scorer.light(choice),
    },
  ];
  if (scorer.wholeCost <= ENUMERATION_LIMIT)
    return [
      ...stages,
      {
        name: "whole spectra",
        start:
          () =>
          ({ choice }) =>
            scorer.whole(choice),
      },
    ];
  if (!(problem instanceof PatternProblem && code1.systematicForm)) return stages;

  // A joint word of weight w + d2 or less has a zero relay word, or a source word of weight w or less.
  for (
    let weight = code1.distance;
    weight <= code1.k && lightMessagesCost(code1, weight) <= LIGHT_MESSAGE_LIMIT;
    weight++
  ) {
    const start = (): ReturnType<Stage["start"]> => {
      const messages = lightMessages(code1, weight);
      const spectrumOf = spectrumOver(problem, messages);
      return ({ choice, spectrum }) => {
        const [next, inSubcode] = [weight + code2.distance, scorer.subcodeSpectrum(choice)];
        if (spectrum.length !== next || inSubcode.length <= next) return spectrum;
        // The subcode's words of this weight are too heavy to be among the messages, so none is counted twice.
        return [...spectrum, inSubcode[next] + code1.alphabet.period * spectrumOf(choice)[next]];
      };
    };
    stages.push({ name: `weight ${weight + code2.distance}`, start });
  }
  return stages;
}

function byKnownSpectrum(a: Contender, b: Contender): number {
  const known = Math.min(a.spectrum.length, b.spectrum.length);
  return compareSpectra(a.spectrum.slice(0, known), b.spectrum.slice(0, known));
}

const ranked = (contenders: readonly Contender[]): Contender[] => contenders.toSorted(byKnownSpectrum);

function designOf(
  problem: DesignProblem,
  scorer: Scorer,
  contenders: readonly Contender[],
  places: number,
): Design {
  const order = ranked(contenders);
  const ties = order.filter((other) => byKnownSpectrum(other, order[0]) === 0);
  const ranking = take(order, places).map(({ choice, spectrum }) => scorer.score(choice, spectrum));
  const [best] = ranking;
  const isSettled = ties.length === 1 || best.spectrumThrough >= problem.code1.n + problem.code2.n;
  const messages = problem.code1.alphabet.size ** problem.dimension;
  return {
    best,
    ties: ties.reduce((total, { members }) => total + members, 0),
    ranking,
    notes: isSettled
      ? []
      : [
          `The ties are in the spectrum up to weight ${best.spectrumThrough}; heavier words are too many to count.`,
        ],
    cost: {
      choices: problem.choiceCount,
      messages,
      operations: searchOperations(problem, messages, problem.choiceCount),
    },
  };
}
