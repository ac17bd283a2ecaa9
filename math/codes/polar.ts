import { Matrix } from "../field/matrix.js";
import { lazy } from "../lazy.js";
import type { BatchWork, FrameBuffer } from "../memory/workspace.js";
import { inSequence } from "../memory/workspace.js";
import { bitsSet, firstRepeat, range } from "../sequences.js";
import { SettingError } from "../setting-error.js";
import { Crc } from "./crc.js";
import { type LlrDecoding, SoftInputCode } from "./soft-input-code.js";

/** Entry (i, j) of the Kronecker power of [1 0; 1 1], which is its own inverse. */
const transformAt = (i: number, j: number): number => Number((i & j) === j);

/**
 * x = u·F^⊗log2(n), without bit reversal. The message and then its CRC take the most reliable positions of u, in
 * ascending order, and the rest are frozen to zero.
 */
export class Polar extends SoftInputCode {
  readonly distance: number;
  readonly freePositions: readonly number[];

  /** `reliabilityOrder` lists positions from 0, the least reliable first; those from n up are passed over. */
  constructor(
    readonly n: number,
    readonly k: number,
    reliabilityOrder: readonly number[],
    readonly list: number = 1,
    readonly crc: Crc = new Crc(0),
  ) {
    super();
    requirePolarLength(n);
    if (k + crc.bits > n)
      throw new SettingError("k", `k = ${k} and ${crc.bits} CRC bits exceed n = ${n}; lower k or raise n`);
    const order = reliabilityOrder.filter((position) => position < n);
    if (order.length !== n || firstRepeat(order) !== undefined) {
      throw new SettingError(
        "reliabilityOrder",
        `this is no order of the ${n} positions; list each of 0 to ${n - 1} once`,
      );
    }
    this.freePositions = order.slice(n - k - crc.bits).sort((a, b) => a - b);
    this.distance = 2 ** Math.min(...this.freePositions.map(bitsSet));
  }

  /** Row i holds the CRC bits of the i-th unit message. */
  readonly #crcRows = lazy(() =>
    range(0, this.k).map((i) => {
      const check = this.crc.of(new Uint8Array(this.k).fill(1, i, i + 1), this.k);
      return range(0, this.crc.bits).map((bit) => this.crc.bit(check, bit));
    }),
  );

  override readonly generator: () => Matrix = lazy(() => {
    const { freePositions: free, k } = this;
    const entry = (i: number, j: number): number =>
      this.#crcRows()[i].reduce(
        (bit, set, c) => bit ^ (set & transformAt(free[k + c], j)),
        transformAt(free[i], j),
      );
    return new Matrix(this.alphabet, k, this.n, entry);
  });

  readonly #reader = lazy(
    () => new Matrix(this.alphabet, this.n, this.k, (j, i) => transformAt(j, this.freePositions[i])),
  );

  readonly #syndromes = lazy(() => {
    const { freePositions: free, k } = this;
    const entry = (j: number, c: number): number =>
      this.#crcRows().reduce(
        (bit, row, i) => bit ^ (row[c] & transformAt(j, free[i])),
        transformAt(j, free[k + c]),
      );
    return new Matrix(this.alphabet, this.n, this.crc.bits, entry);
  });

  override encoder(messages: FrameBuffer, codewords: FrameBuffer): BatchWork {
    return this.generator().multiplier(messages, codewords);
  }

  override messageReader(words: FrameBuffer, messages: FrameBuffer): BatchWork {
    return this.#reader().multiplier(words, messages);
  }

  protected override corrector({ llrs, messages, failed }: LlrDecoding): BatchWork {
    const words = llrs.workspace.words(1, this.n);
    return inSequence(this.#listDecoder(llrs, words, failed), this.messageReader(words, messages));
  }

  #listDecoder(llrs: FrameBuffer, words: FrameBuffer, failed: FrameBuffer): BatchWork {
    const { workspace } = llrs;
    const freeBefore = range(0, this.n + 1).map(
      (end) => this.freePositions.filter((position) => position < end).length,
    );
    const decoder = workspace.kernels.newListDecoder(
      this.n,
      this.list,
      workspace.integers(freeBefore),
      this.#syndromes().load(workspace),
    );
    const spare = workspace.symbols(new Uint16Array(this.n));
    return ({ count }) =>
      workspace.kernels.decodePolar(decoder, llrs.pointer, words.pointer, spare, failed.pointer, count);
  }

  override toString(): string {
    return `polar(${this.n},${this.k})`;
  }
}

function requirePolarLength(n: number): void {
  if (!Number.isInteger(Math.log2(n)) || n < 2 || n > 2048)
    throw new SettingError("n", `n cannot be ${n}; use a power of two from 2 to 2048`);
}

/**
 * Positions by reliability under the Gaussian approximation, for BPSK at the given Es/N0 in dB. An LLR of mean μ splits
 * into φ⁻¹(1 − (1 − φ(μ))²) and 2μ, where φ(μ) = 1 − E[tanh(L/2)] is taken from Chung, Richardson and Urbanke's fit.
 */
export function gaussianReliabilityOrder(n: number, designSnr: number): number[] {
  requirePolarLength(n);
  // The usual fit exceeds 1 near zero, where 1 − φ tends to μ/2.
  const logPhi = (mean: number): number =>
    mean < 0.2
      ? Math.log1p(-mean / 2 + (mean * mean) / 4.4)
      : mean < 14.394
        ? 0.0218 - 0.4527 * mean ** 0.86
        : Math.log(Math.sqrt(Math.PI / mean) * (1 - 10 / (7 * mean))) - mean / 4;
  const worse = (mean: number): number => {
    if (mean < 0.01) return (mean * mean) / 2;
    const target = logPhi(mean) + Math.log(2 - Math.exp(logPhi(mean)));
    let [low, high] = [0, mean];
    for (let step = 0; step < 50; step++) {
      const middle = (low + high) / 2;
      if (logPhi(middle) > target) low = middle;
      else high = middle;
    }
    return high;
  };
  let means = [4 * 10 ** (designSnr / 10)];
  while (means.length < n) means = means.flatMap((mean) => [worse(mean), 2 * mean]);
  return range(0, n).sort((a, b) => means[a] - means[b] || a - b);
}
