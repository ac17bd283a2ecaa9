import { inSequence } from "../../math/memory/workspace.js";
import { SpatialMultiplexing } from "../../math/modem/spatial-multiplexing.js";
import { defineBlock, param, ReceivedShape, SettingError, SignalShape } from "../toolkit.js";
import { detection, detectorPorts, detectorShapes, detectorWarnings } from "./detection.js";

export const linearDetector = defineBlock({
  type: "linear-detector",
  since: "0.3.0",
  summary:
    "Filters each stream out of the others, then detects it alone. Soft outputs take what is left of the others as noise.",
  params: {
    modem: param.resource("The streams.", SpatialMultiplexing, "spatial-multiplexing modem"),
    method: param.choice(
      "Zero forcing or MMSE. With -sic, the stream with the best SINR is decided and cancelled before the next is filtered.",
      ["zf", "mmse", "zf-sic", "mmse-sic"],
    ),
  },
  ...detectorPorts,
  shapes: ({ modem, method }, { in: received }) => {
    if (method.startsWith("zf") && received.antennas < modem.antennas)
      throw new SettingError(
        "method",
        `zero forcing cannot part ${modem.antennas} streams with ${received.antennas} receive antennas; add some, or use mmse`,
      );
    return detectorShapes(modem, received);
  },
  warnings: detectorWarnings,
  kernel: ({ modem: { antennas: streams, constellation }, method }, context) => {
    const { workspace, buffers, shapes, isRead } = context;
    const { antennas, signal, n0, isQuasiStatic } = shapes.in;
    const points = method.endsWith("sic") ? constellation.points.flatMap(({ re, im }) => [re, im]) : [];
    const equaliser = workspace.kernels.newEqualiser(
      antennas,
      streams,
      n0,
      method.startsWith("mmse"),
      points.length / 2,
      workspace.floats(points),
    );
    const inTurn = new ReceivedShape(
      new SignalShape(1, streams * signal.uses, signal.energy, signal.payload),
      1,
      1,
    );
    const filtered = workspace.frames(inTurn.layout);
    const alone = {
      workspace,
      isRead,
      buffers: { ...buffers, in: filtered },
      shapes: { ...shapes, in: inTurn },
    };
    return inSequence(
      ({ count }) =>
        workspace.kernels.equalise(equaliser, buffers.in.pointer, isQuasiStatic, -1, filtered.pointer, count),
      detection(constellation, alone, { clipLevel: Infinity }),
    );
  },
});
