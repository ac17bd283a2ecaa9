import { type BatchWork, inSequence } from "../../math/memory/workspace.js";
import type { Modem } from "../../math/modem/modem.js";
import type { KernelContext, ShapesOf, Upstream } from "../../runtime/block/definition.js";
import { missingCascade } from "../channels/receptions.js";
import { LlrsShape, MetricsShape, param, port, type ReceivedShape } from "../toolkit.js";
import { intoLabels, receptionFor } from "./labels.js";

export const clipLevelParameter = param
  .orInfinite(
    param.number("Where a block holds several labels, metrics are exact up to this value and capped at it.", {
      minimum: 1,
    }),
  )
  .default(14)
  .usedOnly("where a block holds several labels", ({ modem }) => (modem as Modem).labelsPerBlock > 1)
  .formerly("reach");

/** Keeps the cap above the least distance in single precision. */
const FAINTEST_NOISE = 1e-6;

export const detectorPorts = {
  inputs: { in: port.received() },
  outputs: {
    out: port.word("The word that the mapper was given, as detected."),
    metrics: port.metrics(
      "‖y − Hx‖²/N0 for every value of every label; with several labels in a block, the least over the others.",
    ),
    llrs: port.llrs("ln P(0)/P(1) for every bit, from the metrics."),
  },
};

export const detectorWarnings = (_: unknown, inputs: { readonly in: Upstream }): string[] =>
  missingCascade("it", inputs.in);

type DetectorPorts = (typeof detectorPorts)["inputs"] & (typeof detectorPorts)["outputs"];

export function detectorShapes(modem: Modem, received: ReceivedShape): ShapesOf<DetectorPorts> {
  const { payload } = received.signal;
  const labels = modem.blocksFor(payload.bits) * modem.labelsPerBlock;
  return {
    in: receptionFor(modem, received),
    out: payload,
    metrics: new MetricsShape(payload, modem.bitsPerLabel, labels),
    llrs: new LlrsShape(payload),
  };
}

/** Computes those of a detector's outputs that are read. */
export function detection(
  modem: Modem,
  { workspace, buffers, shapes, isRead }: KernelContext<DetectorPorts>,
  { subset, clipLevel }: { subset?: number; clipLevel: number },
): BatchWork {
  const { kernels } = workspace;
  const { metrics, llrs } = buffers;
  const { antennas: receivers, fading, signal, n0 } = shapes.in;
  const isQuasiStatic = fading !== undefined && fading.coherence >= signal.uses;
  const detector = modem.detector(buffers.in, {
    receivers,
    isQuasiStatic,
    subset,
    clipLevel: clipLevel * Math.max(n0, FAINTEST_NOISE),
  });
  const steps = isRead("out") ? [intoLabels(modem, buffers.out, detector.decide)] : [];
  if (isRead("metrics") || isRead("llrs")) {
    steps.push(detector.measure(metrics), ({ count }) =>
      kernels.normaliseMetrics(metrics.pointer, n0, shapes.out.bits, count),
    );
  }
  if (isRead("llrs")) {
    const scratch = workspace.floats(new Float32Array(32));
    steps.push(({ count }) => kernels.bitLlrs(metrics.pointer, llrs.pointer, scratch, count));
  }
  return inSequence(...steps);
}
