import type { GaloisField } from "../field/galois-field.js";
import { Matrix } from "../field/matrix.js";
import type { Polynomial } from "../field/polynomial.js";
import { gather } from "../memory/word-moves.js";
import { type BatchWork, type FrameBuffer, inSequence } from "../memory/workspace.js";
import { complement, range } from "../sequences.js";

/** A codeword holds the message itself at some positions, and message·parity at the others. */
export class SystematicForm {
  constructor(
    readonly messagePositions: readonly number[],
    readonly parityPositions: readonly number[],
    readonly parity: Matrix,
  ) {}

  /** Row-reduces H, of any rank. The message takes the columns without a pivot, so [I | P] gives parity first. */
  static fromChecks(checks: Matrix): SystematicForm {
    const { matrix, pivots } = checks.reduced();
    const free = complement(pivots, checks.columns);
    return new SystematicForm(
      free,
      pivots,
      new Matrix(checks.field, free.length, pivots.length, (i, j) => matrix.at(j, free[i])),
    );
  }

  /** The multiples of g(x), coefficients from x⁰ up, with the parity first. Parity row i is x^(n−k+i) mod g(x). */
  static fromGenerator(field: GaloisField, generator: Polynomial, n: number): SystematicForm {
    const degree = generator.length - 1;
    const parity = new Matrix(field, n - degree, degree);
    let remainder = generator.slice(0, -1);
    for (let i = 0; i < parity.rows; i++) {
      parity.row(i).set(remainder);
      const shifted = [0, ...remainder];
      remainder = remainder.map((_, j) => shifted[j] ^ field.multiply(shifted[degree], generator[j]));
    }
    return new SystematicForm(range(degree, n), range(0, degree), parity);
  }

  encoder(messages: FrameBuffer, codewords: FrameBuffer): BatchWork {
    const { messagePositions, parityPositions } = this;
    const parity = messages.workspace.words(codewords.layout.m, parityPositions.length);
    return inSequence(
      this.parity.multiplier(messages, parity),
      gather(messages, range(0, messagePositions.length), codewords, messagePositions),
      gather(parity, range(0, parityPositions.length), codewords, parityPositions),
    );
  }

  messageReader(words: FrameBuffer, messages: FrameBuffer): BatchWork {
    return gather(words, this.messagePositions, messages);
  }
}
