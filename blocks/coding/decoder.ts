import type { Code } from "../../math/codes/code.js";
import { Convolutional } from "../../math/codes/convolutional.js";
import { LinearCode } from "../../math/codes/linear-code.js";
import { SoftInputCode, type SoftOutput } from "../../math/codes/soft-input-code.js";
import { countLayout } from "../../math/memory/layout.js";
import { copy } from "../../math/memory/word-moves.js";
import { type BatchWork, type FrameBuffer, inSequence } from "../../math/memory/workspace.js";
import { defineBlock, LlrsShape, port, SettingError, shape, WordShape } from "../toolkit.js";
import { like, wordOf } from "../words/words-or-llrs.js";
import { codeParameter } from "./parameters.js";

export const decoder = defineBlock({
  type: "decoder",
  summary:
    "Decodes any code. An algebraic one gives the one codeword with 2·errors + erasures < d, or raises the flag.",
  params: { code: codeParameter },
  inputs: {
    in: port.oneOf(
      ["symbols", "llrs"],
      "The received word; better its LLRs, but for RS, GRS, BCH and Goppa codes.",
    ),
    erasures: port.word("For a word: as long as it, and not zero where a symbol is erased.").optional(),
    prior: port
      .llrs("With LLRs, for LDPC, turbo and convolutional codes: what is known of the message from elsewhere.")
      .optional(),
  },
  outputs: {
    out: port.symbols("The message; after a failure, the one read from the word as it stands."),
    failed: port.flag(
      "Raised when no codeword was found, or turbo decoders still differ. With a convolutional code or a generator matrix it never is.",
    ),
    corrected: port.number("The symbols in which the word differs from the codeword found; 0 after a failure."),
    iterations: port.number("For an LDPC or turbo code: the rounds that it took.").optional(),
    llrs: port
      .llrs("With LLRs, for LDPC and convolutional codes: the codeword's a-posteriori LLRs.")
      .optional(),
    extrinsic: port.llrs("Those less the input, for a detector's prior.").optional(),
    messageLlrs: port.llrs("The message's a-posteriori LLRs.").optional(),
    messageExtrinsic: port.llrs("Those less the prior, for another decoder's prior.").optional(),
  },
  shapes: ({ code }, { in: received, erasures, prior }) => {
    const [word, message] = [shape.symbols(code.m, code.n), wordOf(received).withLength(code.k)];
    const offered = code instanceof SoftInputCode ? code.softOutputs : [];
    const isSoft = offered.length > 0 && received instanceof LlrsShape;
    if (prior && !isSoft)
      throw new SettingError(
        "code",
        "a prior takes an LDPC, turbo or convolutional code, and LLRs at the input; unwire it, or change those",
      );
    const [ofWord, ofMessage] = isSoft ? [received, new LlrsShape(message)] : [];
    return {
      prior: ofMessage,
      in: code instanceof SoftInputCode && !erasures ? like(received, word) : word,
      erasures: erasures?.withLength(code.n),
      out: message,
      failed: shape.flag(),
      corrected: shape.number(),
      iterations: offered.includes("iterations") ? shape.number() : undefined,
      llrs: offered.includes("extrinsic") ? ofWord : undefined,
      extrinsic: offered.includes("extrinsic") ? ofWord : undefined,
      messageLlrs: ofMessage,
      messageExtrinsic: ofMessage,
    };
  },
  warnings: ({ code }, { in: received, erasures }, readersOf) => {
    if (
      (code instanceof Convolutional || code instanceof LinearCode) &&
      readersOf("failed").length > 0 &&
      !readersOf("out").includes("crc-check")
    )
      return [
        'it always finds a codeword, so its "failed" is never raised; add a CRC, and take the flag of a crc-check',
      ];
    return !erasures &&
      received.shape instanceof WordShape &&
      ["erasure-channel", "depuncture", "erase"].includes(received.type)
      ? [
          `it takes the symbols that ${received.block} erases for zeros that were received; wire ${received.block}.erasures to its "erasures"`,
        ]
      : [];
  },
  framesAtOnce: ({ code }) => code.framesAtOnce,
  kernel: ({ code }, { workspace: { kernels }, shapes, buffers, isRead }) => {
    const { in: received, erasures, prior, out: messages, failed } = buffers;
    const wanted = (output: SoftOutput, ...also: ("llrs" | "messageLlrs")[]): FrameBuffer | undefined =>
      [output, ...also].some(isRead) ? buffers[output] : undefined;
    const iterations = wanted("iterations");
    const [extrinsic, messageExtrinsic] = [
      wanted("extrinsic", "llrs"),
      wanted("messageExtrinsic", "messageLlrs"),
    ];
    const posterior = (own?: FrameBuffer, given?: FrameBuffer, output?: FrameBuffer): BatchWork[] =>
      own && output
        ? [
            copy(own, output),
            ({ count }) => given && kernels.addLlrs(given.pointer, 1, true, output.pointer, count),
          ]
        : [];
    const { crossoverProbability } = wordOf(shapes.in);
    return inSequence(
      code instanceof SoftInputCode && shapes.in instanceof LlrsShape
        ? code.llrDecoder(received, messages, failed, { prior, iterations, extrinsic, messageExtrinsic })
        : code.decoder({ received, erasures, messages, failed, iterations, crossoverProbability }),
      ...(isRead("llrs") ? posterior(extrinsic, received, buffers.llrs) : []),
      ...(isRead("messageLlrs") ? posterior(messageExtrinsic, prior, buffers.messageLlrs) : []),
      ...(isRead("corrected") ? [correctionCounter(code, received, messages, failed, buffers.corrected)] : []),
    );
  },
});

function correctionCounter(
  code: Code,
  received: FrameBuffer,
  messages: FrameBuffer,
  failed: FrameBuffer,
  output: FrameBuffer,
): BatchWork {
  const { workspace } = received;
  const isSoft = received.layout.m === 0;
  const [found, heard] = [workspace.words(code.m, code.n), isSoft ? workspace.words(1, code.n) : received];
  const errors = workspace.frames(countLayout(2));
  const [counts, flags, numbers] = [errors, failed, output].map((buffer) => buffer.elements());
  return inSequence(code.encoder(messages, found), ({ count }) => {
    if (isSoft) workspace.kernels.sliceLlrs(received.pointer, heard.pointer, count);
    workspace.kernels.countErrors(found.pointer, heard.pointer, errors.pointer, count);
    for (let slot = 0; slot < count; slot++)
      numbers[slot * output.layout.pitch] = flags[slot * failed.layout.pitch]
        ? 0
        : counts[slot * errors.layout.pitch + 1];
  });
}
