import { type Block, defineBlock } from "../../runtime/define-block.js";
import { port, shape, type WordShape } from "../toolkit.js";

const inputs = { sent: port.word(), received: port.word().estimateOf("sent") };
const outputs = { out: port.errors("This frame's counts. They are reported without a wire.") };

function counter(
  type: string,
  summary: string,
  symbolsIn: (word: WordShape) => number,
): Block<Record<never, never>, typeof inputs, typeof outputs> {
  return defineBlock({
    type,
    summary,
    inputs,
    outputs,
    shapes: (_, { sent }) => ({ received: sent, out: shape.errors(sent.bits, symbolsIn(sent)) }),
    warnings: (_, { sent, received }) =>
      sent.port === received.port
        ? [
            `it compares ${sent.block} with itself, so it can find no error; wire the receiver's word to "received"`,
          ]
        : [],
    kernel:
      (_, { workspace, buffers: { sent, received, out } }) =>
      ({ count }) =>
        workspace.kernels.countErrors(sent.pointer, received.pointer, out.pointer, count),
  });
}

export const errorCounter = counter("error-counter", "Counts wrong bits, and frames with any.", () => 0);

export const symbolErrorCounter = counter(
  "symbol-error-counter",
  "Counts wrong symbols as well as wrong bits and frames.",
  ({ length }) => length,
);
