import { sum } from "../../math/sequences.js";
import { defineBlock, param, port, SettingError, SignalShape } from "../toolkit.js";
import { jointSender, payloadOf } from "./senders.js";

export const addSignals = defineBlock({
  type: "add-signals",
  since: "0.3.0",
  summary: "Σ √power·x, sent from one antenna and so through one fade: superposition coding on a downlink.",
  params: {
    powers: param.list(
      param.number("Each signal's power, as a ratio. For unit energy they add up to 1.", { minimum: 0 }),
    ),
  },
  inputs: { in: port.signal("One-antenna signals of one length.").numbered() },
  outputs: { out: port.signal() },
  shapes: ({ powers }, { in: signals }) => {
    if (powers.length !== signals.length)
      throw new SettingError(
        "powers",
        `there are ${powers.length} powers for ${signals.length} signals; give one each`,
      );
    const [{ uses }] = signals;
    const senders = signals.map(({ payload }, i) => ({ payload, amplitude: Math.sqrt(powers[i]), antenna: 0 }));
    const energy = sum(signals.map((signal, i) => signal.energy * powers[i]));
    return {
      in: signals.map(({ payload }) => new SignalShape(1, uses, uses, payload)),
      out: new SignalShape(1, uses, energy, payloadOf(senders), senders, () => jointSender(signals, senders)),
    };
  },
  kernel:
    ({ powers }, { workspace: { kernels }, buffers }) =>
    ({ count }) => {
      for (const [i, signal] of buffers.in.entries())
        kernels.scaleRows(signal.pointer, 0, buffers.out.pointer, 0, 1, Math.sqrt(powers[i]), i > 0, count);
    },
});
