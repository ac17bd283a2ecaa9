import { inSequence } from "../../math/memory/workspace.js";
import { defineBlock, port, ReceivedShape } from "../toolkit.js";
import { senderParameter, sendersIn, separate, separatedShape } from "./senders.js";

export const isolate = defineBlock({
  type: "isolate",
  since: "0.3.0",
  summary:
    "One sender's reception, with the others taken as Gaussian noise. With several antennas it is the MMSE filter.",
  params: { sender: senderParameter("The sender to keep.") },
  inputs: { in: port.received("Of superposed or added signals.") },
  outputs: { out: port.received("By one antenna, scaled so that N0 is 1 and |h|² is the SINR.") },
  shapes: ({ sender }, { in: received }) => {
    const { signal, snrPer, isQuasiStatic } = separatedShape(received, [
      sendersIn(received, sender)[sender - 1],
    ]);
    return { out: new ReceivedShape(signal, 1, 1, snrPer).held(isQuasiStatic) };
  },
  kernel: ({ sender }, { workspace, buffers, shapes }) => {
    const [senders, { antennas, n0, isQuasiStatic }] = [sendersIn(shapes.in), shapes.in];
    const separated = workspace.frames(separatedShape(shapes.in, senders).layout);
    const equaliser = workspace.kernels.newEqualiser(antennas, senders.length, n0, true, 0, 0);
    return inSequence(separate(shapes.in, buffers.in, senders, separated), ({ count }) =>
      workspace.kernels.equalise(
        equaliser,
        separated.pointer,
        isQuasiStatic,
        sender - 1,
        buffers.out.pointer,
        count,
      ),
    );
  },
});
