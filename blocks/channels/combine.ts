import { firstRepeat, sum } from "../../math/sequences.js";
import type { Shape } from "../../runtime/block/shapes.js";
import { defineBlock, port, ReceivedShape, type SignalShape } from "../toolkit.js";
import { channelsBehind, missingCascade, signalsBehind } from "./receptions.js";

export const combine = defineBlock({
  type: "combine",
  summary:
    "Joins receptions of one signal as further receive antennas, scaled to one N0. ML detection of the result is maximal-ratio combining.",
  inputs: { in: port.received("Their antennas and SNRs may differ.").numbered() },
  outputs: { out: port.received() },
  shapes: (_, { in: receptions }) => {
    const [{ signal, snrPer }] = receptions;
    const n0 = Math.min(...receptions.map((reception) => reception.n0));
    return {
      in: receptions.map(({ antennas }) => new ReceivedShape(signal, antennas, n0)),
      out: new ReceivedShape(signal, sum(receptions.map(({ antennas }) => antennas)), n0, snrPer).held(
        receptions.every(({ isQuasiStatic }) => isQuasiStatic),
      ),
    };
  },
  warnings: (_, { in: receptions }) => {
    const uncascaded = receptions.flatMap((reception, i) => missingCascade(`in${i + 1}`, reception));
    if (uncascaded.length > 0) return uncascaded;
    const repeat = firstRepeat(receptions.flatMap(channelsBehind).map(({ block }) => block));
    if (repeat)
      return [
        `it takes the reception of ${repeat} twice, and so counts the same noise as independent; wire another channel to one input`,
      ];
    const [first, ...others] = receptions.flatMap((reception) =>
      signalsBehind(reception).filter(({ shape }) => isSentAsHeard(shape, reception.shape)),
    );
    const odd = others.find((signal) => signal.differsFrom(first));
    return odd
      ? [
          `its inputs carry different signals, those of ${first.block} and ${odd.block}; detect each on its own, and join their metrics in a soft-decoder`,
        ]
      : [];
  },
  kernel: (_, { workspace: { kernels }, buffers, shapes }) => {
    const {
      n0,
      antennas: all,
      signal: { antennas: senders },
    } = shapes.out;
    const weights = shapes.in.map((reception) => (reception.n0 === n0 ? 1 : Math.sqrt(n0 / reception.n0)));
    return ({ count }) => {
      let row = 0;
      for (const [i, { antennas }] of shapes.in.entries()) {
        const [from, to] = [buffers.in[i].pointer, buffers.out.pointer];
        kernels.scaleRows(from, 0, to, row, antennas, weights[i], false, count);
        kernels.scaleRows(
          from,
          antennas,
          to,
          all + row * senders,
          antennas * senders,
          weights[i],
          false,
          count,
        );
        row += antennas;
      }
    };
  },
});

/** False once the receiver has taken a sender out of the signal, or undone a space-time code. */
function isSentAsHeard(sent: Shape, heard: Shape): boolean {
  const [{ senders, antennas }, { signal }] = [sent as SignalShape, heard as ReceivedShape];
  return antennas === signal.antennas && senders?.length === signal.senders?.length;
}
