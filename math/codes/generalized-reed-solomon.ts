import type { GaloisField } from "../field/galois-field.js";
import { Matrix } from "../field/matrix.js";
import { lazy } from "../lazy.js";
import type { BatchWork, FrameBuffer } from "../memory/workspace.js";
import { firstRepeat } from "../sequences.js";
import { SettingError } from "../setting-error.js";
import { type AlternantChecks, AlternantCode, requireMatrixFits } from "./alternant-code.js";
import { requireDimension } from "./reed-solomon.js";

/**
 * GRS(n, k), not systematic: c_j = v_j·f(a_j), the message being f's coefficients from x⁰ up.
 * After a failure the message is the polynomial through the first k received symbols.
 */
export class GeneralizedReedSolomon extends AlternantCode {
  readonly alphabet: GaloisField;
  readonly distance: number;
  readonly points: readonly number[];
  readonly multipliers: readonly number[];

  /** By default the points a_j are α^j, followed by 0 if n = 2^m, and the multipliers v_j are 1. */
  constructor(
    readonly field: GaloisField,
    readonly n: number,
    readonly k: number,
    points?: readonly number[],
    multipliers?: readonly number[],
  ) {
    super();
    if (n > field.size)
      throw new SettingError(
        "n",
        `${field} has only ${field.size} distinct points, not ${n}; lower n or raise m`,
      );
    requireDimension(n, k);
    requireMatrixFits(n, n);
    this.alphabet = field;
    this.distance = n - k + 1;
    this.points = points ?? Array.from({ length: n }, (_, j) => (j < field.period ? field.alpha(j) : 0));
    this.multipliers = multipliers ?? Array(n).fill(1);
    for (const setting of ["points", "multipliers"] as const) {
      if (this[setting].length !== n)
        throw new SettingError(setting, `there are ${this[setting].length} ${setting}; give n = ${n}`);
    }
    const repeat = firstRepeat(this.points);
    if (repeat !== undefined)
      throw new SettingError("points", `the point ${field.format(repeat)} is repeated; use distinct points`);
    if (this.multipliers.includes(0))
      throw new SettingError("multipliers", "a multiplier of 0 would blank its symbol; use non-zero ones");
  }

  override readonly generator: () => Matrix = lazy(
    () =>
      new Matrix(this.field, this.k, this.n, (i, j) =>
        this.field.multiply(this.multipliers[j], this.field.power(this.points[j], i)),
      ),
  );

  readonly #interpolation = lazy(() =>
    new Matrix(this.field, this.k, this.k, (i, j) => this.generator().at(i, j)).inverse(),
  );

  /** The words whose messages are zero outside positions first..first + dimension − 1: f = x^first·g(x). */
  subcode(first: number, dimension: number): GeneralizedReedSolomon {
    const { field, n, points } = this;
    const multipliers = this.multipliers.map((v, j) => field.multiply(v, field.power(points[j], first)));
    if (multipliers.includes(0)) {
      throw new SettingError(
        "pattern",
        "with 0 among the points, the subcode must begin at position 1; leave that position out of the pattern",
      );
    }
    return new GeneralizedReedSolomon(field, n, dimension, points, multipliers);
  }

  override encoder(messages: FrameBuffer, codewords: FrameBuffer): BatchWork {
    return this.generator().multiplier(messages, codewords);
  }

  override messageReader(words: FrameBuffer, messages: FrameBuffer): BatchWork {
    return this.#interpolation().multiplier(words, messages);
  }

  /** The dual is a GRS code on the same points, with multipliers 1 / (v_j·Π (a_j − a_i)). */
  protected override checks(): AlternantChecks {
    const { field, points } = this;
    const multipliers = points.map((point, j) =>
      field.divide(
        1,
        points.reduce((product, other) => field.multiply(product, point ^ other || 1), this.multipliers[j]),
      ),
    );
    return { locators: points, multipliers, count: this.n - this.k };
  }

  override toString(): string {
    return `GRS(${this.n},${this.k}) over ${this.field}`;
  }
}
