import type { Element, GaloisField } from "../field/galois-field.js";
import type { BatchWork, FrameBuffer } from "../memory/workspace.js";
import { SettingError } from "../setting-error.js";

/** w = Σ a_i·x_i, symbol by symbol. */
export class NetworkCode {
  readonly m: number;
  readonly coefficients: readonly number[];

  constructor(
    readonly field: GaloisField,
    coefficients: readonly Element[],
  ) {
    this.m = field.m;
    this.coefficients = field.elements(coefficients, "coefficients");
    if (this.coefficients.at(-1) === 0) {
      const last = coefficients.length;
      throw new SettingError(
        `coefficients/${last - 1}`,
        `a${last} = 0 removes word ${last} from the sum, so no receiver could recover it; use a non-zero element`,
      );
    }
  }

  get last(): number {
    return this.coefficients[this.coefficients.length - 1];
  }

  /** The code that takes the other words and then w to the last word: (w + Σ a_i·x_i) / a_last. */
  solvedForLast(): NetworkCode {
    const numerators = [...this.coefficients.slice(0, -1), 1];
    return new NetworkCode(
      this.field,
      numerators.map((numerator) => this.field.divide(numerator, this.last)),
    );
  }

  combiner(words: readonly FrameBuffer[], combined: FrameBuffer): BatchWork {
    const { kernels } = combined.workspace;
    const field = this.field.load(combined.workspace);
    return ({ count }) => {
      for (let i = 0; i < words.length; i++) {
        kernels.combine(field, this.coefficients[i], words[i].pointer, combined.pointer, i > 0, count);
      }
    };
  }

  toString(): string {
    return `network code (${this.coefficients.map((a) => this.field.format(a)).join(", ")}) over ${this.field}`;
  }
}
