import { sum } from "../../math/sequences.js";
import { jointSender, payloadOf } from "../signals/senders.js";
import { defineBlock, param, port, SettingError, SignalShape } from "../toolkit.js";

const amplitudeOf = (gains: readonly number[] | undefined, i: number): number => 10 ** ((gains?.[i] ?? 0) / 20);

export const superpose = defineBlock({
  type: "superpose",
  summary: "Lets one-antenna senders send at once: a channel then fades each on its own and adds them.",
  params: {
    gains: param
      .list(param.number("Each sender's power, in dB; by default 0.", { minimum: -100, maximum: 100 }))
      .optional(),
  },
  inputs: { in: port.signal("Signals of one length.").numbered() },
  outputs: { out: port.signal("One antenna for each sender.") },
  shapes: ({ gains }, { in: signals }) => {
    if (gains && gains.length !== signals.length) {
      throw new SettingError(
        "gains",
        `there are ${gains.length} gains for ${signals.length} senders; give one each`,
      );
    }
    const [{ uses }] = signals;
    const senders = signals.map(({ payload }, i) => ({ payload, amplitude: amplitudeOf(gains, i) }));
    const energy = sum(signals.map((signal, i) => signal.energy * senders[i].amplitude ** 2));
    return {
      in: signals.map(({ payload }) => new SignalShape(1, uses, uses, payload)),
      out: new SignalShape(signals.length, uses, energy, payloadOf(senders), senders, () =>
        jointSender(signals, senders),
      ),
    };
  },
  warnings: ({ gains = [] }) =>
    gains.length > 1 && gains.every((gain) => gain > 0) && Math.abs(sum(gains) - 1) < 1e-9
      ? ['its gains add up to 1, but they are in dB; write a share as "= 10 * log10(0.8)"']
      : [],
  kernel:
    ({ gains }, { workspace, buffers }) =>
    ({ count }) => {
      for (const [i, signal] of buffers.in.entries()) {
        workspace.kernels.scaleRows(
          signal.pointer,
          0,
          buffers.out.pointer,
          i,
          1,
          amplitudeOf(gains, i),
          false,
          count,
        );
      }
    },
});
