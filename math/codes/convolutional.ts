import { lazy } from "../lazy.js";
import { floatLayout } from "../memory/layout.js";
import { gather } from "../memory/word-moves.js";
import { type BatchWork, type FrameBuffer, inSequence, type Workspace } from "../memory/workspace.js";
import { bitsSet, range } from "../sequences.js";
import { SettingError } from "../setting-error.js";
import { type LlrDecoding, SoftInputCode } from "./soft-input-code.js";

export interface ConvolutionalOptions {
  /** Makes the code recursive. A generator equal to it gives the message itself. */
  readonly feedback?: number;
  /** Whether a tail brings the encoder back to its zero state; by default it does. */
  readonly terminated?: boolean;
  /** A row for each generator, repeated along the word: 1 keeps a bit and 0 leaves it out. */
  readonly puncturing?: readonly (readonly number[])[];
  /** Whether the message is the likeliest word's, or each bit the likeliest. */
  readonly algorithm?: "viterbi" | "bcjr";
}

const LONGEST_CONSTRAINT = 15;
/** The kernels work on four states at least, so a shorter register gets delays that nothing taps. */
const FEWEST_DELAYS = 2;

/**
 * A rate-1/n convolutional code on k message bits. Polynomials are written in octal digits, and the leftmost of the
 * constraint length's bits taps the newest input (Lin and Costello). A word holds each step's bits in turn.
 */
export class Convolutional extends SoftInputCode {
  readonly n: number;
  readonly constraintLength: number;
  override readonly softOutputs = ["extrinsic", "messageExtrinsic"] as const;
  /** Over the register, newest bit lowest: one for each generator, then the one that gives the message bit. */
  readonly #masks: readonly number[];
  readonly #tail: number;
  readonly #states: number;
  readonly #motherLength: number;
  /** The positions of the unpunctured word that are sent. */
  readonly #kept: readonly number[];

  constructor(
    readonly k: number,
    readonly generators: readonly number[],
    readonly options: ConvolutionalOptions = {},
  ) {
    super();
    const { feedback, terminated = true, puncturing = generators.map(() => [1]) } = options;
    const taps = generators.map((generator, i) => tapsOf(generator, `generators/${i}`));
    const recursion = feedback === undefined ? "1" : tapsOf(feedback, "feedback");
    const length = Math.max(...[...taps, recursion].map((bits) => bits.length));
    if (feedback !== undefined && recursion.length < length)
      throw new SettingError(
        "feedback",
        `${feedback} has fewer than the generators' ${length} bits, so it lacks the newest; give one that starts with it`,
      );
    this.constraintLength = length;
    this.#masks = [...taps.map((bits) => bits.padStart(length, "0")), recursion].map((bits) =>
      Number.parseInt([...bits].reverse().join(""), 2),
    );
    this.#tail = terminated ? length - 1 : 0;
    this.#states = 2 ** Math.max(FEWEST_DELAYS, length - 1);
    const [outputs, period] = [generators.length, puncturing[0]?.length];
    if (puncturing.length !== outputs || puncturing.some((row) => row.length !== period))
      throw new SettingError(
        "puncturing",
        `it must have ${outputs} rows of one length; give one for each generator, as in [[1, 1, 0], [1, 0, 1]]`,
      );
    this.#motherLength = outputs * (k + this.#tail);
    this.#kept = range(0, this.#motherLength).filter(
      (i) => puncturing[i % outputs][Math.floor(i / outputs) % period],
    );
    this.n = this.#kept.length;
    if (this.n < k)
      throw new SettingError("puncturing", `it leaves ${this.n} bits for a message of ${k}; keep more`);
  }

  /** The least weight of a codeword. It is 0 if puncturing has made two messages alike. */
  get distance(): number {
    return this.#distance();
  }

  /** True for a feed-forward code whose generators share a factor: a few channel errors then cause any number. */
  get isCatastrophic(): boolean {
    const gcd = (a: number, b: number): number => {
      if (a < b) return gcd(b, a);
      return b === 0 ? a : gcd(a ^ (b << (Math.clz32(b) - Math.clz32(a))), b);
    };
    return this.options.feedback === undefined && bitsSet(this.#masks.slice(0, -1).reduce(gcd)) > 1;
  }

  override encoder(messages: FrameBuffer, codewords: FrameBuffer): BatchWork {
    const { workspace } = messages;
    const trellis = this.#trellis(workspace);
    const whole = this.#isPunctured ? workspace.words(1, this.#motherLength) : codewords;
    const { length: outputs } = this.generators;
    const bits = workspace.symbols(
      this.#labels().flatMap((label) => range(0, 8).map((bit) => (bit < outputs ? (label >> bit) & 1 : 0))),
    );
    const encode: BatchWork = ({ count }) =>
      workspace.kernels.encodeConvolutional(
        trellis,
        bits,
        this.#masks[outputs] & ~1,
        messages.pointer,
        whole.pointer,
        count,
      );
    return this.#isPunctured ? inSequence(encode, gather(whole, this.#kept, codewords)) : encode;
  }

  override messageReader(words: FrameBuffer, messages: FrameBuffer): BatchWork {
    const own = this.#masks.indexOf(this.#masks[this.generators.length]);
    const places = new Map(this.#kept.map((position, i) => [position, i]));
    const positions = range(0, this.k).flatMap((step) => places.get(step * this.generators.length + own) ?? []);
    if (own === this.generators.length || positions.length < this.k)
      throw new SettingError("code", `a word of ${this} does not hold its message; use a decoder`);
    return gather(words, positions, messages);
  }

  protected override corrector({ llrs, prior, messages, extrinsic, messageExtrinsic }: LlrDecoding): BatchWork {
    const { workspace } = llrs;
    const { kernels } = workspace;
    const [trellis, steps, priors] = [this.#trellis(workspace), this.k + this.#tail, prior?.pointer ?? 0];
    const floats = (length: number): FrameBuffer => workspace.frames(floatLayout(1, length));
    const whole = this.#isPunctured ? floats(this.#motherLength) : llrs;
    const work = this.#isPunctured ? [gather(llrs, range(0, this.n), whole, this.#kept)] : [];
    const isByBit = this.options.algorithm === "bcjr";

    if (!isByBit) {
      const [paths, decisions] = [
        kernels.allocate(32 * this.#states),
        kernels.allocate((steps * this.#states) / 2),
      ];
      work.push(({ count }) =>
        kernels.decodeViterbi(trellis, whole.pointer, priors, paths, decisions, messages.pointer, count),
      );
    }
    if (!isByBit && !extrinsic && !messageExtrinsic) return inSequence(...work);

    const forward = kernels.allocate(16 * this.#states * (steps + 3));
    const [ofMessage, ofWord] = [
      isByBit || messageExtrinsic ? floats(this.k) : undefined,
      extrinsic && floats(this.#motherLength),
    ];
    work.push(({ count }) =>
      kernels.decodeBcjr(
        trellis,
        whole.pointer,
        priors,
        forward,
        ofMessage?.pointer ?? 0,
        ofWord?.pointer ?? 0,
        count,
      ),
    );
    if (ofMessage) {
      const [given, own] = [prior ?? floats(this.k), messageExtrinsic ?? floats(this.k)];
      work.push(({ count }) => kernels.takePriorsOut(ofMessage.pointer, given.pointer, own.pointer, count));
      if (isByBit) work.push(({ count }) => kernels.sliceLlrs(ofMessage.pointer, messages.pointer, count));
    }
    if (ofWord && extrinsic) {
      const own = floats(this.#motherLength);
      work.push(
        ({ count }) => kernels.takePriorsOut(ofWord.pointer, whole.pointer, own.pointer, count),
        gather(own, this.#kept, extrinsic),
      );
    }
    return inSequence(...work);
  }

  override toString(): string {
    return `the (${this.generators}) convolutional code`;
  }

  get #isPunctured(): boolean {
    return this.n < this.#motherLength;
  }

  readonly #labels = lazy(() =>
    range(0, 2 * this.#states).map((branch) =>
      this.#masks.reduce((label, mask, bit) => label | ((bitsSet(branch & mask) & 1) << bit), 0),
    ),
  );

  #trellis(workspace: Workspace): number {
    return workspace.shared(this, () =>
      workspace.kernels.newTrellis(
        this.#states,
        this.generators.length,
        workspace.integers(this.#labels()),
        this.k,
        this.#tail,
      ),
    );
  }

  /** The lightest path to each state, among those that have left the zero path. */
  readonly #distance = lazy(() => {
    const [labels, outputs, kept] = [this.#labels(), this.generators.length, new Set(this.#kept)];
    const ones = range(0, 2 ** outputs).map(bitsSet);
    let weights = new Float64Array(this.#states).fill(Infinity);
    for (let step = 0; step < this.k + this.#tail; step++) {
      const sent = range(0, outputs).reduce(
        (mask, bit) => mask | (Number(kept.has(step * outputs + bit)) << bit),
        0,
      );
      const from = weights;
      const via = (branch: number): number =>
        (branch === 1 ? 0 : from[branch >> 1]) + ones[labels[branch] & sent];
      weights = from.map((_, state) =>
        step >= this.k && state % 2 ? Infinity : Math.min(via(state), via(state + this.#states)),
      );
    }
    return weights.reduce((least, weight) => Math.min(least, weight));
  });
}

/** 133 is "1011011". */
function tapsOf(octal: number, setting: string): string {
  if (!/^[1-7][0-7]*$/.test(`${octal}`))
    throw new SettingError(
      setting,
      `${octal} is not written in octal digits; write it as textbooks do, as in [133, 171]`,
    );
  const bits = Number.parseInt(`${octal}`, 8).toString(2);
  if (bits.length <= LONGEST_CONSTRAINT) return bits;
  throw new SettingError(
    setting,
    `${octal} has ${bits.length} bits in octal, above the limit of ${LONGEST_CONSTRAINT}; write octal digits, not binary ones`,
  );
}
