import { GaloisField } from "../field/galois-field.js";
import { floatLayout } from "../memory/layout.js";
import { type BatchWork, type FrameBuffer, inSequence } from "../memory/workspace.js";
import { Code, type DecoderBuffers } from "./code.js";

/** Stands for an infinite LLR, and leaves room to add many up. */
export const CERTAIN_LLR = 1e9;

/** ln((1 − p)/p), for a bit that is wrong with probability p. */
export function crossoverLlr(probability: number): number {
  return Math.max(-CERTAIN_LLR, Math.min(CERTAIN_LLR, Math.log((1 - probability) / probability)));
}

/** An iterative decoder has four frames in hand, and needs more waiting to take the place of those that finish. */
export const ITERATIVE_FRAMES = 64;

/** What a decoder may give beside the message. */
export type SoftOutput = "extrinsic" | "messageExtrinsic" | "iterations";

/** The optional outputs are present only where they are wanted. Extrinsic LLRs leave out each bit's own input. */
export interface LlrDecoding extends Partial<Record<SoftOutput, FrameBuffer>> {
  readonly llrs: FrameBuffer;
  /** LLRs of the message, from elsewhere. */
  readonly prior?: FrameBuffer;
  readonly messages: FrameBuffer;
  readonly failed: FrameBuffer;
  /** True if the LLRs are ±1 or 0, and their true size is not known. */
  readonly isUnscaled?: boolean;
}

/** A binary code whose decoder works on LLRs. Given hard decisions, it takes them all as equally reliable. */
export abstract class SoftInputCode extends Code {
  readonly alphabet = new GaloisField(1);
  /** A decoder with any of these also takes priors. */
  readonly softOutputs: readonly SoftOutput[] = [];

  protected abstract corrector(decoding: LlrDecoding): BatchWork;

  llrDecoder(
    llrs: FrameBuffer,
    messages: FrameBuffer,
    failed: FrameBuffer,
    more: Partial<LlrDecoding> = {},
  ): BatchWork {
    const { kernels } = llrs.workspace;
    const correct = this.corrector({ ...more, llrs, messages, failed });
    return (batch) => {
      kernels.clearFrames(failed.pointer, batch.count);
      correct(batch);
      if (!more.prior) kernels.flagUnderdetermined(llrs.pointer, this.k, failed.pointer, batch.count);
    };
  }

  override decoder({
    received,
    erasures,
    messages,
    failed,
    iterations,
    crossoverProbability,
  }: DecoderBuffers): BatchWork {
    const { workspace } = received;
    const llrs = workspace.frames(floatLayout(1, this.n));
    const size = crossoverProbability === undefined ? 1 : crossoverLlr(crossoverProbability);
    return inSequence(
      ({ count }) =>
        workspace.kernels.llrsOfBits(received.pointer, erasures?.pointer ?? 0, size, llrs.pointer, count),
      this.llrDecoder(llrs, messages, failed, { iterations, isUnscaled: crossoverProbability === undefined }),
    );
  }
}
