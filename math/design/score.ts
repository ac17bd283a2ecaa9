import { seededRandom } from "../random/random-stream.js";
import { range } from "../sequences.js";
import { lightestWeightFound } from "./light-words.js";
import type { Choice, DesignProblem, Subcode } from "./problem.js";
import {
  addSpectra,
  ENUMERATION_LIMIT,
  Enumerator,
  mdsSpectrum,
  projectiveWords,
  type Spectrum,
} from "./spectrum.js";

export interface Score {
  readonly choice: Choice;
  readonly minDistance: { readonly lower: number; readonly upper: number };
  /** Words by weight. Every count is exact, and none is missing up to `spectrumThrough`. */
  readonly spectrum: Readonly<Record<number, number>>;
  readonly spectrumThrough: number;
  /** False when the distance is known only within its bounds. */
  readonly exact: boolean;
}

/** Works out what can be known of a choice's joint code. */
export class Scorer {
  readonly #enumerator: Enumerator;
  readonly wholeCost: number;

  constructor(readonly problem: DesignProblem) {
    this.#enumerator = new Enumerator(problem.code1.m, problem.code1.n + problem.code2.n);
    this.wholeCost = projectiveWords({ field: problem.code1.alphabet, rows: problem.dimension });
  }

  /** The whole spectrum, by enumeration. */
  whole(choice: Choice): Spectrum {
    return this.#enumerator.spectrum(this.problem.jointGenerator(choice));
  }

  /** The start of the spectrum, as far as it is known exactly; its length says how far that is. */
  light(choice: Choice): Spectrum {
    const { subcodes, through } = this.problem.lightPart(choice);
    return this.#summed(subcodes).slice(0, through + 1);
  }

  /** The light part's own spectrum, which goes on past the weight where other words join it. */
  subcodeSpectrum(choice: Choice): Spectrum {
    return this.#summed(this.problem.lightPart(choice).subcodes);
  }

  #summed(subcodes: readonly Subcode[]): Spectrum {
    let known = this.#enumerator.length + 1;
    let total: Spectrum = Array(known).fill(0);
    for (const subcode of subcodes) {
      const canEnumerate = projectiveWords(subcode.generator) <= ENUMERATION_LIMIT;
      const part =
        closedForm(subcode) ??
        (canEnumerate ? { spectrum: this.#enumerator.spectrum(subcode.generator), isWhole: true } : undefined);
      if (!part?.isWhole) known = Math.min(known, part?.spectrum.length ?? subcode.distance);
      total = addSpectra(total, part?.spectrum ?? []);
    }
    return total.slice(0, known);
  }

  /** `tries` is the effort spent on an upper bound, where one is needed. */
  score(
    choice: Choice,
    spectrum = this.wholeCost <= ENUMERATION_LIMIT ? this.whole(choice) : this.light(choice),
    tries = 400,
  ): Score {
    const lightest = spectrum.findIndex((count) => count > 0);
    const lower = lightest >= 0 ? lightest : spectrum.length;
    const upper = lightest >= 0 ? lightest : this.#upperBound(choice, tries);
    const counts = Object.fromEntries([...spectrum.entries()].filter(([, count]) => count > 0));
    return {
      choice,
      minDistance: { lower, upper },
      spectrum: counts,
      spectrumThrough: spectrum.length - 1,
      exact: lower === upper,
    };
  }

  #upperBound(choice: Choice, tries: number): number {
    const random = seededRandom(0, "information sets");
    const { subcodes, through } = this.problem.lightPart(choice);
    const inSubcodes = Math.min(
      ...subcodes.map(({ generator }) => lightestWeightFound(generator, random, tries)),
    );
    return inSubcodes <= through + 1
      ? inSubcodes
      : Math.min(inSubcodes, lightestWeightFound(this.problem.jointGenerator(choice), random, tries));
  }
}

/** A subcode whose distance bound meets Singleton's, on the columns that are not all zero, has a known spectrum. */
function closedForm({ generator, distance }: Subcode): ReturnType<typeof mdsSpectrum> | undefined {
  const { rows, columns, field } = generator;
  if (distance === 0) return { spectrum: [field.size ** rows - 1], isWhole: true };
  const length = range(0, columns).filter((j) => range(0, rows).some((i) => generator.at(i, j) !== 0)).length;
  return distance === length - rows + 1 ? mdsSpectrum(length, rows, field.size) : undefined;
}
