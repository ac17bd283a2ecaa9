import type { Code } from "../codes/code.js";
import { Matrix } from "../field/matrix.js";
import { lazy } from "../lazy.js";
import { gather } from "../memory/word-moves.js";
import type { FrameBuffer } from "../memory/workspace.js";
import { inSequence } from "../memory/workspace.js";
import type { Random } from "../random/random-stream.js";
import { range } from "../sequences.js";
import { SettingError } from "../setting-error.js";
import type { Choice, DesignProblem, Subcode } from "./problem.js";

/** The joint word is u, then a1·u + a2·v, with u in code 1 and v in code 2. */
export class CoefficientProblem implements DesignProblem {
  readonly noun = "pair";
  readonly choiceCount: number;
  readonly dimension: number;

  constructor(
    readonly code1: Code,
    readonly code2: Code,
  ) {
    if (code1.n !== code2.n || code1.alphabet.primitivePolynomial !== code2.alphabet.primitivePolynomial) {
      throw new SettingError(
        "codes",
        `the words of ${code1} and ${code2} cannot be added; use codes of one length and field`,
      );
    }
    this.choiceCount = code1.alphabet.size ** 2;
    this.dimension = code1.k + code2.k;
  }

  /** 0, 1, α, α², ... */
  get elements(): number[] {
    const { alphabet } = this.code1;
    return [0, ...range(0, alphabet.period).map((exponent) => alphabet.alpha(exponent))];
  }

  *choices(): Iterable<Choice> {
    const { elements } = this;
    for (const a1 of elements) for (const a2 of elements) yield [a1, a2];
  }

  randomChoice(random: Random): Choice {
    const { size } = this.code1.alphabet;
    return [random.integer(size), 1 + random.integer(size - 1)];
  }

  /** Scaling the second word changes no weight, and a2·v runs through code 2 as v does: only zeros matter. */
  keyOf(choice: Choice): string {
    return choice.map(Math.sign).join();
  }

  jointGenerator([a1, a2]: Choice): Matrix {
    const { alphabet, n, k } = this.code1;
    const [first, second] = [this.code1.generator(), this.code2.generator()];
    return new Matrix(alphabet, this.dimension, 2 * n, (i, j) => {
      if (i < k) return alphabet.multiply(j < n ? 1 : a1, first.at(i, j % n));
      return j < n ? 0 : alphabet.multiply(a2, second.at(i - k, j - n));
    });
  }

  /** Light words have a zero half: (0, v), and (u, 0) for each u that a2·v can cancel. */
  lightPart([a1, a2]: Choice): ReturnType<DesignProblem["lightPart"]> {
    const { code1, code2 } = this;
    const subcode = (code: Code): Subcode => ({ generator: code.generator(), distance: code.distance });
    if (a2 === 0)
      return {
        subcodes: [{ generator: new Matrix(code2.alphabet, code2.k, 1), distance: 0 }],
        through: code1.distance - 1,
      };
    if (a1 === 0)
      return { subcodes: [code1, code2].map(subcode), through: code1.distance + code2.distance - 1 };
    if (!this.#areNested()) return { subcodes: [subcode(code2)], through: code1.distance - 1 };
    const [inner, outer] = code1.k < code2.k ? [code1, code2] : [code2, code1];
    return { subcodes: [code2, inner].map(subcode), through: code1.distance + outer.distance - 1 };
  }

  encoders(
    messages: FrameBuffer,
    first: FrameBuffer,
    second: FrameBuffer,
  ): ReturnType<DesignProblem["encoders"]> {
    const { workspace } = messages;
    const { code1, code2 } = this;
    const own = workspace.words(code2.m, code2.n);
    const encode = (code: Code, start: number, word: FrameBuffer): ReturnType<Code["encoder"]> => {
      const part = workspace.words(code.m, code.k);
      return inSequence(gather(messages, range(start, start + code.k), part), code.encoder(part, word));
    };
    const field = code1.alphabet.load(workspace);
    return {
      first: inSequence(encode(code1, 0, first), encode(code2, code1.k, own)),
      second:
        ([a1, a2]) =>
        ({ count }) => {
          workspace.kernels.combine(field, a1, first.pointer, second.pointer, false, count);
          workspace.kernels.combine(field, a2, own.pointer, second.pointer, true, count);
        },
    };
  }

  readonly #areNested = lazy(() => {
    const joint = this.jointGenerator([1, 1]);
    const { n } = this.code1;
    return joint.reduced(range(n, 2 * n)).pivots.length === Math.max(this.code1.k, this.code2.k);
  });
}
