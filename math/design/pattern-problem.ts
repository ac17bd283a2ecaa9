import type { Code } from "../codes/code.js";
import { GeneralizedReedSolomon } from "../codes/generalized-reed-solomon.js";
import { Pattern, requireCompatible } from "../codes/pattern.js";
import { Matrix } from "../field/matrix.js";
import { gather } from "../memory/word-moves.js";
import type { FrameBuffer } from "../memory/workspace.js";
import { inSequence } from "../memory/workspace.js";
import type { Random } from "../random/random-stream.js";
import { binomial, combinations, range } from "../sequences.js";
import type { Choice, DesignProblem } from "./problem.js";

/** The joint word is code 1's, then code 2's of the message positions chosen. */
export class PatternProblem implements DesignProblem {
  readonly noun = "pattern";
  readonly choiceCount: number;
  readonly dimension: number;

  constructor(
    readonly code1: Code,
    readonly code2: Code,
  ) {
    requireCompatible(code1, code2);
    this.choiceCount = binomial(code1.k, code2.k);
    this.dimension = code1.k;
  }

  choices(): Iterable<Choice> {
    return combinations(range(1, this.code1.k + 1), this.code2.k);
  }

  randomChoice(random: Random): Choice {
    return random
      .shuffled(range(1, this.code1.k + 1))
      .slice(0, this.code2.k)
      .sort((a, b) => a - b);
  }

  keyOf(choice: Choice): string {
    return choice.join();
  }

  jointGenerator(choice: Choice): Matrix {
    const { alphabet, n, k } = this.code1;
    const [first, second] = [this.code1.generator(), this.code2.generator()];
    const entry = (i: number, j: number): number =>
      j < n ? first.at(i, j) : choice.includes(i + 1) ? second.at(choice.indexOf(i + 1), j - n) : 0;
    return new Matrix(alphabet, k, n + this.code2.n, entry);
  }

  /** A joint word lighter than d1 + d2 has a zero relay word, so its selected positions are zero. */
  lightPart(choice: Choice): ReturnType<DesignProblem["lightPart"]> {
    const { code1, code2 } = this;
    const { unselected } = new Pattern(code1, code2, choice);
    const whole = code1.generator();
    const generator = new Matrix(code1.alphabet, unselected.length, code1.n, (i, j) =>
      whole.at(unselected[i], j),
    );
    const distance = code1 instanceof GeneralizedReedSolomon ? bchBound(code1, unselected) : code1.distance;
    return { subcodes: [{ generator, distance }], through: code1.distance + code2.distance - 1 };
  }

  encoders(
    messages: FrameBuffer,
    first: FrameBuffer,
    second: FrameBuffer,
  ): ReturnType<DesignProblem["encoders"]> {
    const selected = messages.workspace.words(this.code2.m, this.code2.k);
    const encode = this.code2.encoder(selected, second);
    return {
      first: this.code1.encoder(messages, first),
      second: (choice) =>
        inSequence(
          gather(
            messages,
            choice.map((position) => position - 1),
            selected,
          ),
          encode,
        ),
    };
  }
}

/**
 * A polynomial whose exponents lie in a run of length s has at most s − 1 non-zero roots. Exponents count
 * modulo 2^m − 1, and x → x^b permutes the points for any b prime to that, so the run may have any such step.
 */
function bchBound(
  { field: { period }, n, points, distance }: GeneralizedReedSolomon,
  exponents: readonly number[],
): number {
  const gcd = (a: number, b: number): number => (b === 0 ? a : gcd(b, a % b));
  const run = (step: number): number => {
    const sorted = exponents.map((exponent) => (exponent * step) % period).sort((a, b) => a - b);
    return (
      period + 1 - Math.max(...sorted.map((exponent, i) => (sorted[i + 1] ?? sorted[0] + period) - exponent))
    );
  };
  if (exponents.length === 0 || exponents.includes(period)) return distance;
  const shortest = Math.min(
    ...range(1, Math.min(period, 1024) + 1)
      .filter((step) => gcd(step, period) === 1)
      .map(run),
  );
  const plain = n - (exponents.at(-1) ?? 0);
  return Math.max(plain, points.filter(Boolean).length - shortest + 1);
}
