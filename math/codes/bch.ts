import { GaloisField } from "../field/galois-field.js";
import { fromRoots, type Polynomial } from "../field/polynomial.js";
import { lazy } from "../lazy.js";
import type { BatchWork, FrameBuffer } from "../memory/workspace.js";
import { range } from "../sequences.js";
import { SettingError } from "../setting-error.js";
import { type AlternantChecks, AlternantCode, requireMatrixFits } from "./alternant-code.js";
import { SystematicForm } from "./systematic-form.js";

/**
 * The narrow-sense binary BCH code, full or shortened: the words with the roots α, α², ..., α^(2t).
 * A word lists coefficients from x⁰ up, the parity first. With t = 1 it is a Hamming code.
 */
export class Bch extends AlternantCode {
  readonly alphabet = new GaloisField(1);
  readonly k: number;
  readonly distance: number;
  readonly #rootPowers: readonly number[];

  /** Its size is given by k, by the errors t that it must correct, or by both. */
  constructor(
    readonly field: GaloisField,
    readonly n: number,
    size: { readonly k?: number; readonly t?: number },
  ) {
    super();
    if (n > field.period)
      throw new SettingError(
        "n",
        `a BCH code over ${field} has at most ${field.period} bits, not ${n}; lower n or raise m`,
      );
    const { codes, rootPowers } = codesOf(field.period, n);
    const index = codes.findIndex(({ k, t }) => (size.k ? k <= size.k : t >= (size.t ?? 1)));
    const code = codes[index];
    if (!code || code.k !== (size.k ?? code.k) || code.t < (size.t ?? 1)) {
      const near = index < 0 ? codes.slice(-1) : codes.slice(Math.max(0, index - 1), index + 1);
      const wanted = Object.entries(size).flatMap(([name, value]) => (value ? `${name} = ${value}` : []));
      throw new SettingError(
        size.k ? "k" : "t",
        `no BCH code of ${n} bits has ${wanted.join(" and ") || "a message"}; use ${near.map(({ k, t }) => `k = ${k} (t = ${t})`).join(" or ") || "a larger n"}`,
      );
    }
    requireMatrixFits(n - code.k, n);
    this.k = code.k;
    this.distance = 2 * code.t + 1;
    this.#rootPowers = rootPowers.slice(0, n - code.k);
  }

  get generatorPolynomial(): Polynomial {
    return fromRoots(
      this.field,
      this.#rootPowers.map((power) => this.field.alpha(power)),
    );
  }

  override readonly systematicForm: () => SystematicForm = lazy(() =>
    SystematicForm.fromGenerator(this.alphabet, this.generatorPolynomial, this.n),
  );

  override encoder(messages: FrameBuffer, codewords: FrameBuffer): BatchWork {
    return this.systematicForm().encoder(messages, codewords);
  }

  override messageReader(words: FrameBuffer, messages: FrameBuffer): BatchWork {
    return this.systematicForm().messageReader(words, messages);
  }

  protected override checks(): AlternantChecks {
    const locators = range(0, this.n).map((j) => this.field.alpha(j));
    return { locators, multipliers: locators, count: this.distance - 1 };
  }

  override toString(): string {
    return `BCH(${this.n},${this.k},${this.distance})`;
  }
}

/** Each code adds the conjugates of the least power of α that is not yet a root. */
function codesOf(period: number, n: number): { codes: { k: number; t: number }[]; rootPowers: number[] } {
  const [codes, roots] = [[] as { k: number; t: number }[], new Set<number>()];
  for (let least = 1; least < period; ) {
    for (let power = least; !roots.has(power); power = (2 * power) % period) roots.add(power);
    while (roots.has(least)) least++;
    if (roots.size >= n) break;
    codes.push({ k: n - roots.size, t: (least - 1) / 2 });
  }
  return { codes, rootPowers: [...roots] };
}
