import { lazy } from "../lazy.js";
import { gather } from "../memory/word-moves.js";
import { type BatchWork, type FrameBuffer, inSequence } from "../memory/workspace.js";
import { bitsSet } from "../sequences.js";
import { SettingError } from "../setting-error.js";
import { type LlrDecoding, SoftInputCode } from "./soft-input-code.js";
import { CIRCUIT_FRAMES, type Gates, type Signal, XorCircuit, ZERO } from "./xor-circuit.js";

/** Where the message and up to 32 check bits go. All other positions of u are frozen to zero. */
export interface PolarLayout {
  readonly n: number;
  readonly messagePositions: readonly number[];
  readonly checkPositions: readonly number[];
  /** For each message bit: bit c is set if check c covers it. */
  readonly coverage: readonly number[];
}

export interface PolarOptions {
  /** Whether the positions are those of the codeword, and not of u. */
  readonly systematic?: boolean;
  /** Whether the list starts at one path and doubles while the checks fail. By default, with 16 checks or more. */
  readonly adaptive?: boolean;
}

/** A shorter list passes a wrong word about once in 2^checks of its failures. With this many, that hardly shows. */
const CHECKS_TO_ADAPT = 16;
const MOST_LIST_ENTRIES = 2 ** 24;

/** x = u·F^⊗log2(n) with F = [1 0; 1 1], without bit reversal, decoded with a list that the check bits choose from. */
export class PolarCode extends SoftInputCode {
  readonly n: number;
  readonly k: number;
  readonly distance: number;
  readonly freePositions: readonly number[];
  override readonly framesAtOnce = CIRCUIT_FRAMES;
  declare readonly systematicForm?: () => { readonly messagePositions: readonly number[] };
  readonly #isFree: Uint8Array;

  constructor(
    readonly layout: PolarLayout,
    readonly list: number = 1,
    readonly options: PolarOptions = {},
  ) {
    super();
    const { n, messagePositions, checkPositions } = layout;
    if (n * list > MOST_LIST_ENTRIES)
      throw new SettingError(
        "list",
        `${list} paths of ${n} bits are too many; use at most ${MOST_LIST_ENTRIES / n}`,
      );
    this.n = n;
    this.k = messagePositions.length;
    this.freePositions = [...messagePositions, ...checkPositions].sort((a, b) => a - b);
    this.distance = 2 ** Math.min(...this.freePositions.map(bitsSet));
    this.#isFree = new Uint8Array(n);
    for (const position of this.freePositions) this.#isFree[position] = 1;
    if (options.systematic) this.systematicForm = () => layout;
  }

  readonly #encoder = lazy(
    () =>
      new XorCircuit(this.k, (gates, message) => {
        const { n, messagePositions, checkPositions, coverage } = this.layout;
        const checks = gates.product(message, checkPositions.length, (i, check) => (coverage[i] >>> check) & 1);
        const placed = new Array<Signal>(n).fill(ZERO);
        for (const [i, position] of messagePositions.entries()) placed[position] = message[i];
        for (const [i, position] of checkPositions.entries()) placed[position] = checks[i];
        return this.options.systematic ? complete(gates, placed, this.#isFree) : transform(gates, placed);
      }),
  );

  readonly #reader = lazy(
    () =>
      new XorCircuit(this.n, (gates, word) => {
        const u = transform(gates, word);
        return this.layout.messagePositions.map((position) => u[position]);
      }),
  );

  /** For each position of a codeword, the checks that it is in; and the free positions before each. */
  readonly #tables = lazy(() => {
    const { n, messagePositions, checkPositions, coverage } = this.layout;
    const [syndromes, freeBefore] = [new Int32Array(n), new Int32Array(n + 1)];
    for (const [i, position] of messagePositions.entries()) syndromes[position] = coverage[i];
    for (const [check, position] of checkPositions.entries()) syndromes[position] = 1 << check;
    // u_i is the sum of the x_j whose j has every bit of i.
    for (let bit = 1; bit < n && !this.options.systematic; bit *= 2)
      for (let j = 0; j < n; j++) if (j & bit) syndromes[j] ^= syndromes[j ^ bit];
    for (let j = 0; j < n; j++) freeBefore[j + 1] = freeBefore[j] + this.#isFree[j];
    return { syndromes, freeBefore };
  });

  override encoder(messages: FrameBuffer, codewords: FrameBuffer): BatchWork {
    return this.#encoder().applier(messages, codewords);
  }

  override messageReader(words: FrameBuffer, messages: FrameBuffer): BatchWork {
    return this.options.systematic
      ? gather(words, this.layout.messagePositions, messages)
      : this.#reader().applier(words, messages);
  }

  protected override corrector({ llrs, messages, failed }: LlrDecoding): BatchWork {
    const [{ workspace }, { n, list }] = [llrs, this];
    const { kernels } = workspace;
    const checks = this.layout.checkPositions.length;
    const firstList = checks > 0 && (this.options.adaptive ?? checks >= CHECKS_TO_ADAPT) ? 1 : list;
    const decoder = kernels.newListDecoder(n, list, workspace.integers(this.#tables().freeBefore));
    const [syndromes, scratch] = [workspace.integers(this.#tables().syndromes), kernels.allocate(4 * (n + 16))];
    const words = workspace.words(1, n);
    return inSequence(
      ({ count }) =>
        kernels.decodePolar(
          decoder,
          firstList,
          list,
          syndromes,
          scratch,
          llrs.pointer,
          words.pointer,
          failed.pointer,
          count,
        ),
      this.messageReader(words, messages),
    );
  }

  override toString(): string {
    return `polar(${this.n},${this.k})`;
  }
}

/** The polar transform, which is its own inverse. */
function transform(gates: Gates, input: readonly Signal[]): Signal[] {
  const bits = [...input];
  for (let bit = 1; bit < bits.length; bit *= 2)
    for (let j = 0; j < bits.length; j++) if (!(j & bit)) bits[j] = gates.xor(bits[j], bits[j | bit]);
  return bits;
}

/** The codeword (a + b, b) that holds the given bits at its free positions: b follows from its half, and then a. */
function complete(gates: Gates, given: readonly Signal[], isFree: Uint8Array): Signal[] {
  if (given.length === 1) return [isFree[0] ? given[0] : ZERO];
  const half = given.length / 2;
  const b = complete(gates, given.slice(half), isFree.subarray(half));
  const a = complete(
    gates,
    b.map((bit, i) => gates.xor(given[i], bit)),
    isFree,
  );
  return [...a.map((bit, i) => (isFree[i] ? given[i] : gates.xor(bit, b[i]))), ...b];
}
