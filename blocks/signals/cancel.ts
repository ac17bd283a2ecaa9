import { copy } from "../../math/memory/word-moves.js";
import { inSequence } from "../../math/memory/workspace.js";
import { defineBlock, port, SettingError, SignalShape } from "../toolkit.js";
import { senderParameter, sendersIn, separate, separatedShape } from "./senders.js";

export const cancel = defineBlock({
  type: "cancel",
  since: "0.3.0",
  summary: "Subtracts a sender whose signal is known, or has been decoded and mapped again.",
  params: { sender: senderParameter("The sender to take out.") },
  inputs: {
    in: port.received("Of superposed or added signals."),
    known: port.signal("That sender's signal, as its mapper gives it."),
  },
  outputs: { out: port.received("The other senders, in their order.") },
  shapes: ({ sender }, { in: received }) => {
    const senders = sendersIn(received, sender);
    if (senders.length < 2) throw new SettingError("sender", "no sender would be left; use an isolate instead");
    const { uses } = received.signal;
    return {
      known: new SignalShape(1, uses, uses, senders[sender - 1].payload),
      out: separatedShape(received, senders.toSpliced(sender - 1, 1)),
    };
  },
  kernel: ({ sender }, { workspace, buffers, shapes }) => {
    const senders = sendersIn(shapes.in);
    const [{ antenna, amplitude }, { antennas, signal }] = [senders[sender - 1], shapes.in];
    const rest = workspace.frames(shapes.in.layout);
    return inSequence(
      copy(buffers.in, rest),
      ({ count }) =>
        workspace.kernels.cancelSignal(
          buffers.known.pointer,
          rest.pointer,
          antennas,
          signal.antennas,
          antenna,
          amplitude,
          count,
        ),
      separate(shapes.in, rest, senders.toSpliced(sender - 1, 1), buffers.out),
    );
  },
});
