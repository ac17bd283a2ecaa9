import { GaloisField } from "../field/galois-field.js";
import { Matrix } from "../field/matrix.js";
import { evaluate, isIrreducible, isSquareFree, type Polynomial, trimmed } from "../field/polynomial.js";
import type { BatchWork, FrameBuffer } from "../memory/workspace.js";
import { seededRandom } from "../random/random-stream.js";
import { firstRepeat, range } from "../sequences.js";
import { SettingError } from "../setting-error.js";
import { type AlternantChecks, AlternantCode, requireMatrixFits } from "./alternant-code.js";
import { SystematicForm } from "./systematic-form.js";

/**
 * The binary words with Σ c_j / (z − a_j) ≡ 0 mod G(z). H has rows a_j^i / G(a_j), expanded to bits.
 * A square-free G defines the same code as G², which doubles the checks: degree r then corrects r errors.
 */
export class Goppa extends AlternantCode {
  readonly alphabet = new GaloisField(1);
  readonly n: number;
  readonly k: number;
  readonly distance: number;
  override readonly systematicForm: () => SystematicForm;
  readonly #checks: AlternantChecks;

  constructor(
    readonly field: GaloisField,
    readonly support: readonly number[],
    readonly polynomial: Polynomial,
  ) {
    super();
    const degree = trimmed(polynomial).length - 1;
    if (degree < 1)
      throw new SettingError(
        "goppaPolynomial",
        "G is constant; list its coefficients from z⁰ up, to degree 1 or more",
      );
    const repeat = firstRepeat(support);
    if (repeat !== undefined)
      throw new SettingError(
        "support",
        `${field.format(repeat)} is repeated in the support; use distinct elements`,
      );
    const root = support.find((element) => evaluate(field, polynomial, element) === 0);
    if (root !== undefined) {
      throw new SettingError(
        "goppaPolynomial",
        `G has the root ${field.format(root)} in the support; take it out of the support, or choose another G`,
      );
    }
    this.n = support.length;
    requireMatrixFits(field.m * degree, this.n);

    const weights = support.map((element) => field.divide(1, evaluate(field, polynomial, element)));
    const checkBit = (row: number, j: number): number =>
      (field.multiply(weights[j], field.power(support[j], Math.floor(row / field.m))) >> (row % field.m)) & 1;
    const form = SystematicForm.fromChecks(new Matrix(this.alphabet, field.m * degree, this.n, checkBit));
    this.systematicForm = () => form;
    this.k = form.messagePositions.length;
    if (this.k === 0)
      throw new SettingError(
        "goppaPolynomial",
        "the checks leave no message bit; lower G's degree or enlarge the support",
      );

    const power = isSquareFree(field, trimmed(polynomial)) ? 2 : 1;
    this.#checks = {
      locators: support,
      multipliers: weights.map((weight) => field.power(weight, power)),
      count: power * degree,
    };
    this.distance = power * degree + 1;
  }

  override encoder(messages: FrameBuffer, codewords: FrameBuffer): BatchWork {
    return this.systematicForm().encoder(messages, codewords);
  }

  override messageReader(words: FrameBuffer, messages: FrameBuffer): BatchWork {
    return this.systematicForm().messageReader(words, messages);
  }

  protected override checks(): AlternantChecks {
    return this.#checks;
  }

  override toString(): string {
    return `Goppa(${this.n},${this.k},${this.distance})`;
  }
}

/** The first irreducible one in a fixed random sequence of monic polynomials; about one in `degree` is. */
export function irreduciblePolynomial(field: GaloisField, degree: number): Polynomial {
  const random = seededRandom(0, "irreducible polynomial");
  for (;;) {
    const candidate = [...range(0, degree).map(() => random.integer(field.size)), 1];
    if (isIrreducible(field, candidate)) return candidate;
  }
}
