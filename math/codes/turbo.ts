import { lazy } from "../lazy.js";
import { gather } from "../memory/word-moves.js";
import type { BatchWork, FrameBuffer } from "../memory/workspace.js";
import { range } from "../sequences.js";
import { SettingError } from "../setting-error.js";
import { ITERATIVE_FRAMES, type LlrDecoding, SoftInputCode } from "./soft-input-code.js";
import { LTE_F1, LTE_F2, LTE_SIZES } from "./standards/lte-interleavers.js";
import { type Gates, type Signal, XorCircuit, ZERO } from "./xor-circuit.js";

export interface TurboDecoding {
  /** Each runs both constituent decoders. */
  readonly iterations?: number;
  /** The factor on the extrinsic LLRs that they pass to each other. */
  readonly scale?: number;
  /** Whether to stop once both decide every bit alike. */
  readonly earlyExit?: boolean;
}

/**
 * LTE's turbo code (3GPP TS 36.212, 5.1.3.2), with n = 3k + 12. A word is the standard's three streams, a bit of each in
 * turn: the message bit and the two parity bits of every step, and then both tails.
 */
export class Turbo extends SoftInputCode {
  readonly n: number;
  /** Nothing is guaranteed. */
  readonly distance = 1;
  /** Its frames differ less in their rounds than an LDPC code's, so fewer need to wait. */
  override readonly framesAtOnce = ITERATIVE_FRAMES / 2;
  override readonly softOutputs = ["messageExtrinsic", "iterations"] as const;
  override readonly systematicForm = lazy(() => ({ messagePositions: range(0, this.k).map((i) => 3 * i) }));
  /** The second encoder's step i takes message bit (f1·i + f2·i²) mod k. */
  readonly interleaver: readonly number[];

  constructor(
    readonly k: number,
    readonly decoding: TurboDecoding = {},
  ) {
    super();
    const row = LTE_SIZES.indexOf(k);
    if (row < 0) {
      const near = [LTE_SIZES.findLast((size) => size < k), LTE_SIZES.find((size) => size > k)];
      throw new SettingError(
        "k",
        `LTE has no turbo code for k = ${k}; use ${near.filter(Boolean).join(" or ")}`,
      );
    }
    this.n = 3 * k + 12;
    this.interleaver = range(0, k).map((i) => (LTE_F1[row] * i + LTE_F2[row] * i * i) % k);
  }

  readonly #circuit = lazy(
    () =>
      new XorCircuit(this.k, (gates, message) => {
        const [first, second] = [message, this.interleaver.map((i) => message[i])].map((input) =>
          constituent(gates, input),
        );
        return [
          ...message.flatMap((bit, i) => [bit, first.parity[i], second.parity[i]]),
          ...first.tail,
          ...second.tail,
        ];
      }),
  );

  override encoder(messages: FrameBuffer, codewords: FrameBuffer): BatchWork {
    return this.#circuit().applier(messages, codewords);
  }

  override messageReader(words: FrameBuffer, messages: FrameBuffer): BatchWork {
    return gather(words, this.systematicForm().messagePositions, messages);
  }

  protected override corrector(buffers: LlrDecoding): BatchWork {
    const [{ llrs, messages, failed }, { iterations = 6, scale = 0.75, earlyExit = true }] = [
      buffers,
      this.decoding,
    ];
    const { workspace } = llrs;
    const decoder = workspace.shared(this, () =>
      workspace.kernels.newTurboDecoder(
        this.k,
        workspace.integers(this.interleaver),
        iterations,
        scale,
        earlyExit,
      ),
    );
    const [prior, rounds, extrinsic] = [buffers.prior, buffers.iterations, buffers.messageExtrinsic].map(
      (buffer) => buffer?.pointer ?? 0,
    );
    return ({ count }) =>
      workspace.kernels.decodeTurbo(
        decoder,
        llrs.pointer,
        prior,
        messages.pointer,
        failed.pointer,
        rounds,
        extrinsic,
        count,
      );
  }

  override toString(): string {
    return `turbo(${this.n},${this.k})`;
  }
}

/** (1 + D + D³)/(1 + D² + D³). The tail feeds the feedback in, which empties the register, and sends that bit too. */
function constituent(gates: Gates, input: readonly Signal[]): { parity: Signal[]; tail: Signal[] } {
  let [newest, middle, oldest] = [ZERO, ZERO, ZERO];
  const shiftIn = (bit: Signal): Signal => {
    const parity = gates.sum([newest, oldest, bit]);
    [newest, middle, oldest] = [bit, newest, middle];
    return parity;
  };
  const parity = input.map((bit) => shiftIn(gates.sum([bit, oldest, middle])));
  return { parity, tail: range(0, 3).flatMap(() => [gates.xor(middle, oldest), shiftIn(ZERO)]) };
}
