import type { Workspace } from "../memory/workspace.js";
import { requireInteger, SettingError } from "../setting-error.js";

/** An element as people write it: its integer, or a power of α such as "a^6". */
export type Element = number | string;

/** The usual primitive polynomial for m = 1..16; bit i is the coefficient of x^i. */
const PRIMITIVE_POLYNOMIALS = [
  0x3, 0x7, 0xb, 0x13, 0x25, 0x43, 0x89, 0x11d, 0x211, 0x409, 0x805, 0x1053, 0x201b, 0x4443, 0x8003, 0x1100b,
];

/** GF(2^m). Bit i of an element's integer is its coefficient of α^i, so addition is XOR. */
export class GaloisField {
  readonly size: number;
  /** The order of α: 2^m − 1. */
  readonly period: number;
  readonly primitivePolynomial: number;
  // log 0 = 2·period, and exp is 0 from there on: products need no test for zero.
  readonly #log: Int32Array;
  readonly #exp: Uint16Array;

  constructor(
    readonly m: number,
    primitivePolynomial?: number,
  ) {
    requireInteger("m", m, 1, 16);
    this.size = 2 ** m;
    this.period = this.size - 1;
    this.primitivePolynomial = primitivePolynomial ?? PRIMITIVE_POLYNOMIALS[m - 1];
    this.#log = new Int32Array(this.size).fill(2 * this.period);
    this.#exp = new Uint16Array(4 * this.period + 1);
    if (!this.#tabulate()) {
      throw new SettingError(
        "primitivePolynomial",
        `${this.primitivePolynomial} is not a primitive polynomial of degree ${m}; ` +
          `leave it out to use ${PRIMITIVE_POLYNOMIALS[m - 1]} (bit i is the coefficient of x^i)`,
      );
    }
  }

  /** α^exponent, for any integer. */
  alpha(exponent: number): number {
    return this.#exp[((exponent % this.period) + this.period) % this.period];
  }

  multiply(a: number, b: number): number {
    return this.#exp[this.#log[a] + this.#log[b]];
  }

  divide(a: number, b: number): number {
    if (b === 0) throw new RangeError(`division by zero in ${this}`);
    return this.#exp[this.#log[a] + this.period - this.#log[b]];
  }

  /** With 0^0 = 1. */
  power(a: number, exponent: number): number {
    if (a === 0) return exponent === 0 ? 1 : 0;
    return this.alpha(this.#log[a] * exponent);
  }

  /** Reads an element; an error blames `setting`. */
  element(written: Element, setting = "element"): number {
    const power = typeof written === "string" && /^\s*(?:a|α|alpha)\s*(?:\^\s*(-?\d{1,9}))?\s*$/.exec(written);
    if (power) return this.alpha(Number(power[1] ?? 1));
    if (typeof written === "number" && Number.isInteger(written) && written >= 0 && written < this.size) {
      return written;
    }
    throw new SettingError(
      setting,
      `${JSON.stringify(written)} is not in ${this}; write an integer from 0 to ${this.period}, or a power such as "a^2"`,
    );
  }

  elements(written: readonly Element[], setting: string): number[] {
    return written.map((element, i) => this.element(element, `${setting}/${i}`));
  }

  /** "0", "1" or "a^6". */
  format(element: number): string {
    return element <= 1 ? String(element) : `a^${this.#log[element]}`;
  }

  /** The address of this field's tables. */
  load(workspace: Workspace): number {
    return workspace.shared(this, () =>
      workspace.kernels.newField(this.m, workspace.integers(this.#log), workspace.symbols(this.#exp)),
    );
  }

  toString(): string {
    return `GF(${this.size})`;
  }

  /** False unless the powers of α run through every non-zero element before they return to 1. */
  #tabulate(): boolean {
    if (Math.floor(this.primitivePolynomial / this.size) !== 1) return false;
    let element = 1;
    for (let exponent = 0; exponent < this.period; exponent++) {
      if (exponent > 0 && element <= 1) return false;
      this.#log[element] = exponent;
      this.#exp[exponent] = this.#exp[exponent + this.period] = element;
      element <<= 1;
      if (element & this.size) element ^= this.primitivePolynomial;
    }
    return element === 1;
  }
}
