import { seededRandom } from "../random/random-stream.js";
import { localCandidates, type Sample } from "./local-candidates.js";
import { spectrumOver } from "./message-set.js";
import { searchOperations } from "./operation-counts.js";
import type { Choice, DesignProblem } from "./problem.js";
import { Scorer } from "./score.js";
import type { Design, Search } from "./search.js";
import { compareSpectra, type Spectrum } from "./spectrum.js";

/** The papers' low-complexity searches: rank some choices by the spectrum of some messages. The winner is then scored truly. */
export function* local(problem: DesignProblem, seed: number): Search {
  const { name, choices, messages } = localCandidates(problem, seededRandom(seed, "local search"));
  const spectrumOf = spectrumOver(problem, messages.items);
  const extent = ({ items, population }: Sample<unknown>, noun: string): string =>
    population > items.length
      ? `a sample of ${items.length} of its ${population.toPrecision(2)} ${noun}s`
      : `its ${items.length} ${noun}s`;

  let leader: { choice: Choice; spectrum: Spectrum; ties: number } | undefined;
  for (const [i, choice] of choices.items.entries()) {
    const spectrum = spectrumOf(choice);
    const order = leader ? compareSpectra(spectrum, leader.spectrum) : -1;
    const now =
      !leader || order < 0
        ? { choice, spectrum, ties: 1 }
        : { ...leader, ties: leader.ties + Number(order === 0) };
    leader = now;
    const result = (): Design => {
      const best = new Scorer(problem).score(now.choice);
      const cost = {
        choices: i + 1,
        messages: messages.items.length,
        operations: searchOperations(problem, messages.items.length, i + 1),
      };
      const notes = [
        `This is ${name}, on ${extent(choices, problem.noun)} and ${extent(messages, "message")}.`,
        `Those messages show it a distance of ${now.spectrum.findIndex(Boolean)}; the score is the true one.`,
      ];
      return { best, ties: now.ties, ranking: [best], notes, cost };
    };
    yield { stage: name, done: i + 1, total: choices.items.length, result };
  }
}
