import type { GaloisField } from "../field/galois-field.js";
import { fromRoots, type Polynomial } from "../field/polynomial.js";
import { lazy } from "../lazy.js";
import type { BatchWork, FrameBuffer } from "../memory/workspace.js";
import { firstRepeat, range } from "../sequences.js";
import { requireInteger, SettingError } from "../setting-error.js";
import { type AlternantChecks, AlternantCode, requireMatrixFits } from "./alternant-code.js";
import { SystematicForm } from "./systematic-form.js";

export function requireDimension(n: number, k: number): void {
  if (k > n) throw new SettingError("k", `k = ${k} exceeds n = ${n}; lower k or raise n`);
  requireInteger("k", k, 1, n);
}

/**
 * RS(n, k), full or shortened: the multiples of g(x) = Π (x − α^(rootStep·i)), i = firstRoot..firstRoot + n − k − 1.
 * A word lists coefficients from x⁰ up: the parity x^(n−k)·m(x) mod g(x), then the message.
 */
export class ReedSolomon extends AlternantCode {
  readonly alphabet: GaloisField;
  readonly distance: number;

  constructor(
    readonly field: GaloisField,
    readonly n: number,
    readonly k: number,
    readonly firstRoot: number = 1,
    readonly rootStep: number = 1,
  ) {
    super();
    if (n > field.period) {
      throw new SettingError(
        "n",
        `an RS code over ${field} has at most ${field.period} symbols, not ${n}; lower n or raise m`,
      );
    }
    requireInteger("n", n, 1, field.period);
    if (firstRepeat(range(0, n).map((j) => field.alpha(rootStep * j))) !== undefined)
      throw new SettingError(
        "rootStep",
        `α^${rootStep} has fewer than ${n} distinct powers; use a step that shares no factor with ${field.period}`,
      );
    requireDimension(n, k);
    requireMatrixFits(n - k, n);
    this.alphabet = field;
    this.distance = n - k + 1;
  }

  get generatorPolynomial(): Polynomial {
    const roots = range(0, this.n - this.k).map((i) =>
      this.field.alpha((this.rootStep * (this.firstRoot + i)) % this.field.period),
    );
    return fromRoots(this.field, roots);
  }

  override readonly systematicForm: () => SystematicForm = lazy(() =>
    SystematicForm.fromGenerator(this.field, this.generatorPolynomial, this.n),
  );

  override encoder(messages: FrameBuffer, codewords: FrameBuffer): BatchWork {
    return this.systematicForm().encoder(messages, codewords);
  }

  override messageReader(words: FrameBuffer, messages: FrameBuffer): BatchWork {
    return this.systematicForm().messageReader(words, messages);
  }

  protected override checks(): AlternantChecks {
    const locators = range(0, this.n).map((j) => this.field.alpha(this.rootStep * j));
    const multipliers = locators.map((locator) => this.field.power(locator, this.firstRoot));
    return { locators, multipliers, count: this.n - this.k };
  }

  override toString(): string {
    return `RS(${this.n},${this.k}) over ${this.field}`;
  }
}
