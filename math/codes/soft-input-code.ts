import { GaloisField } from "../field/galois-field.js";
import { floatLayout } from "../memory/layout.js";
import { type BatchWork, type FrameBuffer, inSequence } from "../memory/workspace.js";
import { Code, type DecoderBuffers } from "./code.js";

/** Stands for an infinite LLR, and leaves room to add many up. */
const CERTAIN_LLR = 1e9;

/** ln((1 − p)/p), for a bit that is wrong with probability p. */
export function crossoverLlr(probability: number): number {
  return Math.max(-CERTAIN_LLR, Math.min(CERTAIN_LLR, Math.log((1 - probability) / probability)));
}

/** A binary code whose decoder works on LLRs. Given hard decisions, it takes them all as equally reliable. */
export abstract class SoftInputCode extends Code {
  readonly alphabet = new GaloisField(1);

  /** Where `isUnscaled`, the LLRs are ±1 or 0, and their true size is not known. */
  protected abstract corrector(
    llrs: FrameBuffer,
    words: FrameBuffer,
    failed: FrameBuffer,
    isUnscaled: boolean,
  ): BatchWork;

  llrDecoder(llrs: FrameBuffer, messages: FrameBuffer, failed: FrameBuffer, isUnscaled = false): BatchWork {
    const { workspace } = llrs;
    const words = workspace.words(1, this.n);
    return inSequence(
      this.corrector(llrs, words, failed, isUnscaled),
      ({ count }) => workspace.kernels.flagUnderdetermined(llrs.pointer, this.k, failed.pointer, count),
      this.messageReader(words, messages),
    );
  }

  override decoder({ received, erasures, messages, failed, crossoverProbability }: DecoderBuffers): BatchWork {
    const { workspace } = received;
    const llrs = workspace.frames(floatLayout(1, this.n));
    const size = crossoverProbability === undefined ? 1 : crossoverLlr(crossoverProbability);
    return inSequence(
      ({ count }) =>
        workspace.kernels.llrsOfBits(received.pointer, erasures?.pointer ?? 0, size, llrs.pointer, count),
      this.llrDecoder(llrs, messages, failed, crossoverProbability === undefined),
    );
  }
}
