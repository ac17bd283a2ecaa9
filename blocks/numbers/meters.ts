import { regroup } from "../../math/memory/word-moves.js";
import { inSequence } from "../../math/memory/workspace.js";
import { range } from "../../math/sequences.js";
import type { ReceivedShape } from "../../runtime/block/shapes.js";
import { detectorWarnings } from "../modems/detection.js";
import { separate } from "../signals/senders.js";
import { defineBlock, type NumberShape, port, type SignalShape, shape } from "../toolkit.js";
import { readColumn, writeColumn } from "./values.js";

const outputs = { out: port.number() };
const numberShape = (): { out: NumberShape } => ({ out: shape.number() });

/** The mean energy that each transmit antenna sends in a channel use. */
function antennaEnergies({ antennas, uses, energy, senders }: SignalShape): number[] {
  return range(0, antennas).map((i) =>
    senders?.length === antennas ? senders[i].amplitude ** 2 : energy / uses / antennas,
  );
}

export const gainMeter = defineBlock({
  type: "gain-meter",
  since: "0.3.0",
  summary: "‖H‖², summed over the antennas and averaged over the frame.",
  readsOnly: "fade",
  inputs: { in: port.oneOf(["fade", "received"]) },
  outputs,
  shapes: numberShape,
  kernel: (_, { workspace, buffers, shapes: { in: given } }) => {
    const paths =
      given.kind === "fade" ? given.receivers * given.senders : given.antennas * given.signal.antennas;
    const weights = workspace.floats(Array(paths).fill(1));
    return ({ count }) =>
      workspace.kernels.measureGain(
        buffers.in.pointer,
        paths,
        weights,
        given.layout.length,
        1,
        buffers.out.pointer,
        count,
      );
  },
});

export const snrMeter = defineBlock({
  type: "snr-meter",
  since: "0.3.0",
  summary: "The frame's SNR per symbol after maximal-ratio combining, as a ratio and not in dB.",
  readsOnly: "snr",
  inputs: { in: port.received() },
  outputs,
  shapes: numberShape,
  warnings: (settings, inputs) =>
    ((inputs.in.shape as ReceivedShape).signal.senders?.length ?? 0) > 1
      ? [
          "it counts several senders as signal, and none as interference; put an isolate before it, or use a gain-meter or capacity-meter",
        ]
      : detectorWarnings(settings, inputs),
  kernel: (_, { workspace, buffers, shapes }) => {
    const { antennas, signal, n0, isQuasiStatic } = shapes.in;
    const energies = range(0, antennas).flatMap(() => antennaEnergies(signal));
    const [weights, uses] = [workspace.floats(energies), isQuasiStatic ? 1 : signal.uses];
    return ({ count }) =>
      workspace.kernels.measureGain(
        buffers.in.pointer,
        energies.length,
        weights,
        uses,
        1 / n0,
        buffers.out.pointer,
        count,
      );
  },
});

export const capacityMeter = defineBlock({
  type: "capacity-meter",
  since: "0.3.0",
  summary:
    "log2 det(I + H·E·Hᴴ/N0), averaged over the frame: what Gaussian inputs of the signal's energy could carry, in bits per channel use.",
  readsOnly: "snr",
  inputs: { in: port.received() },
  outputs,
  shapes: numberShape,
  warnings: detectorWarnings,
  kernel: (_, { workspace, buffers, shapes }) => {
    const { kernels } = workspace;
    const { antennas, signal, n0, isQuasiStatic } = shapes.in;
    const [scaled, matrix] = [workspace.frames(shapes.in.layout), kernels.allocate(16 * signal.antennas ** 2)];
    const senders = antennaEnergies(signal).map((energy, antenna) => ({
      payload: signal.payload,
      amplitude: Math.sqrt(energy),
      antenna,
    }));
    const uses = isQuasiStatic ? 1 : signal.uses;
    return inSequence(separate(shapes.in, buffers.in, senders, scaled), ({ count }) =>
      kernels.measureCapacity(
        scaled.pointer,
        antennas,
        signal.antennas,
        uses,
        1 / n0,
        matrix,
        buffers.out.pointer,
        count,
      ),
    );
  },
});

export const informationMeter = defineBlock({
  type: "information-meter",
  since: "0.3.0",
  summary:
    "The mutual information between a bit and its LLR, as the mean of 1 − log2(1 + e^(∓L)). LLRs that overstate their certainty lower it.",
  inputs: { in: port.llrs(), sent: port.word("The word that they are about.") },
  outputs,
  shapes: (_, { in: { payload } }) => ({ sent: payload, out: shape.number() }),
  kernel: (_, { workspace, buffers, shapes }) => {
    const bits = workspace.words(1, shapes.sent.bits);
    return inSequence(regroup(buffers.sent, bits), ({ count }) =>
      workspace.kernels.measureInformation(buffers.in.pointer, bits.pointer, buffers.out.pointer, count),
    );
  },
});

export const squaredErrorMeter = defineBlock({
  type: "squared-error-meter",
  since: "0.3.0",
  summary: "The mean of |in − reference|², over the samples of signals or the gains of fades or receptions.",
  inputs: {
    in: port.oneOf(["signal", "fade", "received"]),
    reference: port.oneOf(["signal", "fade", "received"], "Of the same shape."),
  },
  outputs,
  shapes: (_, { in: given }) => ({ reference: given, out: shape.number() }),
  kernel: (_, { workspace: { kernels }, buffers, shapes: { in: given } }) => {
    const rows = given.layout.rows / 2 - (given.kind === "received" ? given.antennas : 0);
    return ({ count }) =>
      kernels.measureSquaredError(
        buffers.in.pointer,
        buffers.reference.pointer,
        rows,
        buffers.out.pointer,
        count,
      );
  },
});

export const errorMeter = defineBlock({
  type: "error-meter",
  since: "0.3.0",
  summary: "An error counter's count for the frame, for a formula or a decision.",
  inputs: { in: port.errors() },
  outputs: { out: port.number("The wrong bits."), wrong: port.flag("Raised when there are any.") },
  shapes: () => ({ out: shape.number(), wrong: shape.flag() }),
  kernel: (_, { workspace, buffers }) => {
    const column = new Float64Array(workspace.capacity);
    return ({ count }) => {
      readColumn(buffers.in, column, count);
      writeColumn(column, buffers.out, count);
      for (let slot = 0; slot < count; slot++) column[slot] = Math.min(1, column[slot]);
      writeColumn(column, buffers.wrong, count);
    };
  },
});
