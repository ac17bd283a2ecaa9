import { GaloisField } from "../field/galois-field.js";
import { type FrameBuffer, floatLayout } from "../memory/frame-buffer.js";
import { type BatchWork, inSequence } from "../memory/workspace.js";
import { Code, type DecoderBuffers } from "./code.js";

/** The LLR of a bit that is wrong 5% of the time. */
const HARD_DECISION_LLR = 3;

/** A binary code whose decoder works on LLRs. Given hard decisions, it takes them all as equally reliable. */
export abstract class SoftInputCode extends Code {
  readonly alphabet = new GaloisField(1);

  protected abstract corrector(llrs: FrameBuffer, words: FrameBuffer, failed: FrameBuffer): BatchWork;

  llrDecoder(llrs: FrameBuffer, messages: FrameBuffer, failed: FrameBuffer): BatchWork {
    const words = llrs.workspace.words(1, this.n);
    return inSequence(this.corrector(llrs, words, failed), this.messageReader(words, messages));
  }

  override decoder({ received, erasures, messages, failed }: DecoderBuffers): BatchWork {
    const { workspace } = received;
    const llrs = workspace.frames(floatLayout(1, this.n));
    const soften: BatchWork = ({ count }) =>
      workspace.kernels.llrsOfBits(
        received.pointer,
        erasures?.pointer ?? 0,
        HARD_DECISION_LLR,
        llrs.pointer,
        count,
      );
    return inSequence(soften, this.llrDecoder(llrs, messages, failed));
  }
}
