import { GaloisField } from "../field/galois-field.js";
import { Matrix } from "../field/matrix.js";
import { lazy } from "../lazy.js";
import { floatLayout } from "../memory/layout.js";
import { type BatchWork, type FrameBuffer, inSequence } from "../memory/workspace.js";
import { complement, range } from "../sequences.js";
import { SettingError } from "../setting-error.js";
import { requireMatrixFits } from "./alternant-code.js";
import { softDecoder } from "./soft-decoder.js";
import { type LlrDecoding, SoftInputCode } from "./soft-input-code.js";
import { CIRCUIT_FRAMES, XorCircuit } from "./xor-circuit.js";

/** The distance is found where the code or its dual has at most 2^20 words. */
const MOST_ENUMERATED_BITS = 20;

/** The binary code message·G, decoded to the nearest codeword: by Hamming distance from bits, by likelihood from LLRs. */
export class LinearCode extends SoftInputCode {
  readonly n: number;
  readonly k: number;
  override readonly framesAtOnce = CIRCUIT_FRAMES;
  override readonly generator: () => Matrix;
  declare readonly systematicForm?: () => { readonly messagePositions: readonly number[] };
  readonly #reduced: { matrix: Matrix; pivots: number[] };

  /** `effort` is the most words that the decoder tries in a frame. */
  constructor(
    rows: readonly ArrayLike<number>[],
    readonly effort: number = Infinity,
  ) {
    super();
    const [k, n] = [rows.length, rows[0].length];
    const odd = rows.findIndex(({ length }) => length !== n);
    if (odd >= 0)
      throw new SettingError(
        "generator",
        `row ${odd + 1} has ${rows[odd].length} bits, but row 1 has ${n}; make them alike`,
      );
    requireMatrixFits(k, n);
    const generator = new Matrix(new GaloisField(1), k, n, (i, j) => rows[i][j]);
    this.#reduced = generator.reduced();
    if (this.#reduced.pivots.length < k)
      throw new SettingError(
        "generator",
        `its ${k} rows have rank ${this.#reduced.pivots.length}, so messages would share a word; ${k > n ? "give a row for each message bit, not a column" : "remove the rows that are sums of others"}`,
      );
    this.n = n;
    this.k = k;
    this.generator = () => generator;
    const soleRows = range(0, n)
      .map((j) => range(0, k).filter((i) => rows[i][j]))
      .map((ones) => (ones.length === 1 ? ones[0] : -1));
    const messagePositions = range(0, k).map((i) => soleRows.indexOf(i));
    if (!messagePositions.includes(-1)) this.systematicForm = () => ({ messagePositions });
  }

  /** The true minimum distance, or 1 where both the code and its dual are too large to search. */
  get distance(): number {
    return this.#distance();
  }

  readonly #distance = lazy(() => {
    const { n, k } = this;
    if (Math.min(k, n - k) > MOST_ENUMERATED_BITS) return 1;
    const { matrix, pivots } = this.#reduced;
    const packed = (bits: readonly number[]): number => bits.reduce((value, bit, i) => value | (bit << i), 0);
    if (k <= n - k)
      return leastWeight(
        range(0, n).map((j) => packed(range(0, k).map((i) => matrix.at(i, j)))),
        k,
      );
    const others = complement(pivots, n);
    const columns = [
      ...others.map((_, i) => 1 << i),
      ...pivots.map((_, i) => packed(others.map((j) => matrix.at(i, j)))),
    ];
    return fewestDependent(columns, n - k);
  });

  readonly #encoder = lazy(
    () =>
      new XorCircuit(this.k, (gates, message) =>
        gates.product(message, this.n, (i, j) => this.generator().at(i, j)),
      ),
  );

  readonly #reader = lazy(() => {
    const [{ k }, positions] = [this, this.systematicForm?.().messagePositions ?? this.#reduced.pivots];
    const inverse = new Matrix(this.alphabet, k, k, (i, j) => this.generator().at(i, positions[j])).inverse();
    return new XorCircuit(this.n, (gates, word) =>
      gates.product(
        positions.map((j) => word[j]),
        k,
        (i, j) => inverse.at(i, j),
      ),
    );
  });

  override encoder(messages: FrameBuffer, codewords: FrameBuffer): BatchWork {
    return this.#encoder().applier(messages, codewords);
  }

  override messageReader(words: FrameBuffer, messages: FrameBuffer): BatchWork {
    return this.#reader().applier(words, messages);
  }

  protected override corrector({ llrs, messages }: LlrDecoding): BatchWork {
    const { workspace } = llrs;
    const metrics = workspace.frames(floatLayout(this.n, 2));
    const links = [{ word: this, positions: range(0, this.k), metrics }];
    return inSequence(
      ({ count }) => workspace.kernels.metricsOfLlrs(llrs.pointer, metrics.pointer, count),
      softDecoder({ links, effort: this.effort, trust: Infinity, messages }),
    );
  }

  override toString(): string {
    return `a (${this.n},${this.k}) code`;
  }
}

/** From G's columns: the Hadamard transform of how often each occurs is n − 2·weight, for every message. */
function leastWeight(columns: readonly number[], k: number): number {
  const spectrum = new Int32Array(2 ** k);
  for (const column of columns) spectrum[column]++;
  for (let bit = 1; bit < spectrum.length; bit *= 2) {
    for (let i = bit; i < spectrum.length; i = (i + 1) | bit) {
      const upper = spectrum[i];
      spectrum[i] = spectrum[i ^ bit] - upper;
      spectrum[i ^ bit] += upper;
    }
  }
  return (columns.length - spectrum.subarray(1).reduce((a, b) => Math.max(a, b))) / 2;
}

/** The fewest columns of H that sum to zero. `fewest` says how many of those so far it takes to make each syndrome. */
function fewestDependent(columns: readonly number[], checks: number): number {
  const fewest = new Uint8Array(2 ** checks).fill(checks + 1, 1);
  let distance = checks + 1;
  for (const column of columns) {
    distance = Math.min(distance, fewest[column] + 1);
    for (let syndrome = 0; syndrome < fewest.length; syndrome++)
      fewest[syndrome] = Math.min(fewest[syndrome], fewest[syndrome ^ column] + 1);
  }
  return distance;
}
