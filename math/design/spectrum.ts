import type { Matrix } from "../field/matrix.js";
import { Workspace } from "../memory/workspace.js";
import { range } from "../sequences.js";

/** Entry w is the number of non-zero messages whose word has weight w. */
export type Spectrum = readonly number[];

/** Negative if `a` is better: it has fewer words at the first weight where they differ. */
export function compareSpectra(a: Spectrum, b: Spectrum): number {
  for (let weight = 0; weight < Math.max(a.length, b.length); weight++) {
    const difference = (a[weight] ?? 0) - (b[weight] ?? 0);
    if (difference !== 0) return difference;
  }
  return 0;
}

export function addSpectra(a: Spectrum, b: Spectrum): Spectrum {
  return range(0, Math.max(a.length, b.length)).map((weight) => (a[weight] ?? 0) + (b[weight] ?? 0));
}

/** Multiples of a word share its weight, so only words whose leading coefficient is 1 are visited. */
export function projectiveWords({ field, rows }: Pick<Matrix, "field" | "rows">): number {
  return (field.size ** rows - 1) / (field.size - 1);
}

/** The most words that one enumeration visits: about half a second. */
export const ENUMERATION_LIMIT = 2 ** 26;

/** Enumerates codes over one field and up to one length, reusing its memory. */
export class Enumerator {
  readonly #workspace = new Workspace();
  readonly #groups: number;
  /** A word, then up to 31 basis rows and a row of zeros, bit-sliced as kernels/weights.ts says. */
  readonly #rows: Uint32Array;
  readonly #histogram: Uint32Array;

  constructor(
    readonly m: number,
    readonly length: number,
  ) {
    const { kernels } = this.#workspace;
    this.#groups = Math.ceil(length / 64);
    const size = 33 * 2 * m * this.#groups;
    const [rows, histogram] = [kernels.allocate(4 * size), kernels.allocate(4 * (length + 1))];
    this.#rows = new Uint32Array(this.#workspace.memory, rows, size);
    this.#histogram = new Uint32Array(this.#workspace.memory, histogram, length + 1);
  }

  spectrum(generator: Matrix): Spectrum {
    const { m } = this;
    const word = this.#rows.byteOffset;
    this.#rows.fill(0);
    this.#histogram.fill(0);
    for (let leading = 0; leading < generator.rows; leading++) {
      // Over GF(2), the multiples of a row are spanned by its products with 1, α, ..., α^(m−1).
      for (let bit = 0; leading > 0 && bit < m; bit++)
        this.#write(1 + (leading - 1) * m + bit, generator, leading - 1, 1 << bit);
      this.#write(0, generator, leading, 1);
      this.#workspace.kernels.countWeights(
        word,
        word + 8 * m * this.#groups,
        leading * m,
        this.#groups,
        m,
        this.#histogram.byteOffset,
      );
    }
    return Array.from(this.#histogram, (count) => count * generator.field.period);
  }

  #write(slot: number, generator: Matrix, row: number, factor: number): void {
    const { m } = this;
    const start = slot * 2 * m * this.#groups;
    this.#rows.fill(0, start, start + 2 * m * this.#groups);
    for (let j = 0; j < generator.columns; j++) {
      const symbol = generator.field.multiply(generator.at(row, j), factor);
      for (let plane = 0; plane < m; plane++)
        this.#rows[start + 2 * (m * (j >> 6) + plane) + ((j >> 5) & 1)] |= ((symbol >> plane) & 1) << j;
    }
  }
}

/**
 * The spectrum of any code that meets the Singleton bound, as far as its counts are exact in a double:
 * A_w = C(n,w)·Σ_j (−1)^j·C(w,j)·(q^(w−d+1−j) − 1), for j = 0..w − d.
 */
export function mdsSpectrum(n: number, k: number, q: number): { spectrum: Spectrum; isWhole: boolean } {
  const choose = (from: number, count: number): bigint =>
    range(0, count).reduce((ways, i) => (ways * BigInt(from - i)) / BigInt(i + 1), 1n);
  const d = n - k + 1;
  const spectrum: number[] = Array(Math.min(d, n + 1)).fill(0);
  for (let w = d; w <= n; w++) {
    const terms = range(0, w - d + 1).map(
      (j) => (j % 2 ? -1n : 1n) * choose(w, j) * (BigInt(q) ** BigInt(w - d + 1 - j) - 1n),
    );
    const count = Number(choose(n, w) * terms.reduce((total, term) => total + term));
    if (count > Number.MAX_SAFE_INTEGER / 2) return { spectrum, isWhole: false };
    spectrum.push(count);
  }
  return { spectrum, isWhole: true };
}
