import { floatLayout } from "../memory/layout.js";
import { gather } from "../memory/word-moves.js";
import { type BatchWork, type FrameBuffer, inSequence } from "../memory/workspace.js";
import { range } from "../sequences.js";
import { type LlrDecoding, SoftInputCode, type SoftOutput } from "./soft-input-code.js";

const KNOWN_ZERO_LLR = 1e20;

/** Adds each LLR to its position of a longer word. The rest are erased, but for the positions known to be zero. */
export function rateRecovery(
  llrs: FrameBuffer,
  sent: readonly number[],
  whole: FrameBuffer,
  zeros: readonly number[] = [],
): BatchWork {
  const { workspace } = llrs;
  const [positions, base] = [workspace.integers(sent), workspace.array(Float32Array, whole.layout.pitch)];
  for (const position of zeros) base[position] = KNOWN_ZERO_LLR;
  return ({ count }) =>
    workspace.kernels.scatterLlrs(llrs.pointer, positions, base.byteOffset, whole.pointer, count);
}

/** Sends the positions `sent` of a mother code's word, which may leave some out and repeat others. */
export class RateMatchedCode<Mother extends SoftInputCode = SoftInputCode> extends SoftInputCode {
  readonly n: number;
  readonly k: number;
  /** Nothing is guaranteed. */
  readonly distance = 1;
  override readonly framesAtOnce: number;
  override readonly softOutputs: readonly SoftOutput[];

  /** `zeros` are positions that are zero in every word. */
  constructor(
    readonly mother: Mother,
    readonly sent: readonly number[],
    readonly zeros: readonly number[] = [],
  ) {
    super();
    this.n = sent.length;
    this.k = mother.k;
    this.framesAtOnce = mother.framesAtOnce;
    this.softOutputs = mother.softOutputs;
  }

  override encoder(messages: FrameBuffer, codewords: FrameBuffer): BatchWork {
    const whole = messages.workspace.words(1, this.mother.n);
    return inSequence(this.mother.encoder(messages, whole), gather(whole, this.sent, codewords));
  }

  /** Bits of the message may not be sent, so it takes the decoder to find them. */
  override messageReader(received: FrameBuffer, messages: FrameBuffer): BatchWork {
    return this.decoder({ received, messages, failed: received.workspace.words(1, 1) });
  }

  protected override corrector({ llrs, messages, failed, extrinsic, ...more }: LlrDecoding): BatchWork {
    const { workspace } = llrs;
    const floats = (): FrameBuffer => workspace.frames(floatLayout(1, this.mother.n));
    const [whole, ofChecks] = [floats(), extrinsic && floats()];
    const work = [
      rateRecovery(llrs, this.sent, whole, this.zeros),
      this.mother.llrDecoder(whole, messages, failed, { ...more, extrinsic: ofChecks }),
    ];
    if (!extrinsic || !ofChecks) return inSequence(...work);
    // To each copy of a repeated bit, the other copies are extrinsic too.
    const ofCopies = workspace.frames(llrs.layout);
    return inSequence(
      ...work,
      gather(ofChecks, this.sent, extrinsic),
      gather(whole, this.sent, ofCopies, range(0, this.n)),
      ({ count }) => {
        workspace.kernels.addLlrs(llrs.pointer, -1, true, ofCopies.pointer, count);
        workspace.kernels.addLlrs(ofCopies.pointer, 1, true, extrinsic.pointer, count);
      },
    );
  }

  override toString(): string {
    return `(${this.n},${this.k}) from ${this.mother}`;
  }
}
