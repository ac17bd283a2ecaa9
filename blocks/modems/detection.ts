import { floatLayout } from "../../math/memory/layout.js";
import { copy } from "../../math/memory/word-moves.js";
import { type BatchWork, type FrameBuffer, inSequence } from "../../math/memory/workspace.js";
import { Constellation } from "../../math/modem/constellation.js";
import { directLlrs } from "../../math/modem/direct-llrs.js";
import { jointModem } from "../../math/modem/joint-modem.js";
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
  inputs: {
    in: port.received(),
    prior: port.llrs("What is known of the word's bits from elsewhere, as from a decoder.").optional(),
  },
  outputs: {
    out: port.word("The word that the mapper was given, as detected."),
    metrics: port.metrics(
      "‖y − Hx‖²/N0 for every value of every label; with several labels in a block, the least over the others.",
    ),
    llrs: port.llrs(
      "ln P(0)/P(1) for every bit, from the metrics. With a prior, it and the other outputs are a posteriori.",
    ),
    extrinsic: port.llrs("The LLRs less the prior."),
  },
};

export const detectorWarnings = (_: unknown, inputs: { readonly in: Upstream }): string[] =>
  missingCascade("it", inputs.in);

type DetectorPorts = (typeof detectorPorts)["inputs"] & (typeof detectorPorts)["outputs"];

type DetectorContext = Pick<KernelContext<DetectorPorts>, "workspace" | "buffers" | "shapes" | "isRead">;

export function detectorShapes(modem: Modem, received: ReceivedShape): ShapesOf<DetectorPorts> {
  const { payload } = received.signal;
  const labels = modem.blocksFor(payload.bits) * modem.labelsPerBlock;
  return {
    in: receptionFor(modem, received),
    out: payload,
    metrics: new MetricsShape(payload, modem.bitsPerLabel, labels),
    prior: new LlrsShape(payload),
    llrs: new LlrsShape(payload),
    extrinsic: new LlrsShape(payload),
  };
}

/** Computes those of a detector's outputs that are read. */
export function detection(
  modem: Modem,
  context: DetectorContext,
  { subset, clipLevel }: { subset?: number; clipLevel: number },
): BatchWork {
  const { workspace, buffers, shapes, isRead } = context;
  const { kernels } = workspace;
  if (buffers.prior) return detectionWithPriors(modem, context, buffers.prior);
  const { metrics, llrs } = buffers;
  const { antennas: receivers, isQuasiStatic, n0 } = shapes.in;
  const detector = modem.detector(buffers.in, {
    receivers,
    isQuasiStatic,
    subset,
    clipLevel: clipLevel * Math.max(n0, FAINTEST_NOISE),
  });
  const wantsLlrs = isRead("llrs") || isRead("extrinsic");
  const steps = isRead("out") ? [intoLabels(modem, buffers.out, detector.decide)] : [];
  const direct =
    wantsLlrs && modem instanceof Constellation
      ? directLlrs(modem.points, buffers.in, receivers, n0, llrs)
      : undefined;
  if (isRead("metrics") || (wantsLlrs && !direct)) {
    steps.push(detector.measure(metrics), ({ count }) =>
      kernels.normaliseMetrics(metrics.pointer, n0, shapes.out.bits, count),
    );
  }
  if (wantsLlrs) steps.push(direct ?? llrsOfMetrics(metrics, llrs));
  if (isRead("extrinsic")) steps.push(copy(llrs, buffers.extrinsic));
  return inSequence(...steps);
}

export function llrsOfMetrics(metrics: FrameBuffer, llrs: FrameBuffer): BatchWork {
  const { workspace } = metrics;
  const scratch = workspace.floats(new Float32Array(32));
  return ({ count }) => workspace.kernels.bitLlrs(metrics.pointer, llrs.pointer, scratch, count);
}

/** −ln P(block | y) for every value of every block of labels, given the priors of its first `bits` bits. */
export function posteriorMetrics(
  modem: Modem,
  received: FrameBuffer,
  { antennas: receivers, signal, n0, isQuasiStatic }: ReceivedShape,
  bits: number,
  prior?: FrameBuffer,
): { blocks: FrameBuffer; work: BatchWork } {
  const { workspace } = received;
  const joint = jointModem(modem);
  const blocks = workspace.frames(floatLayout(signal.uses / modem.slots, 2 ** joint.bitsPerLabel));
  const work = inSequence(
    joint.detector(received, { receivers, isQuasiStatic }).measure(blocks),
    ({ count }) => {
      workspace.kernels.normaliseMetrics(blocks.pointer, n0, bits, count);
      if (prior) workspace.kernels.addPriors(blocks.pointer, prior.pointer, count);
    },
  );
  return { blocks, work };
}

function detectionWithPriors(
  modem: Modem,
  { workspace: { kernels }, buffers, shapes, isRead }: DetectorContext,
  prior: FrameBuffer,
): BatchWork {
  const { metrics, llrs, extrinsic } = buffers;
  const { blocks, work } = posteriorMetrics(modem, buffers.in, shapes.in, shapes.out.bits, prior);
  const steps = [work];
  if (isRead("metrics") || isRead("out"))
    steps.push(({ count }) => kernels.labelMetrics(blocks.pointer, metrics.pointer, count));
  if (isRead("out"))
    steps.push(
      intoLabels(
        modem,
        buffers.out,
        (labels) =>
          ({ count }) =>
            kernels.leastLabels(metrics.pointer, labels.pointer, count),
      ),
    );
  if (isRead("llrs") || isRead("extrinsic"))
    steps.push(llrsOfMetrics(blocks, llrs), ({ count }) =>
      kernels.takePriorsOut(llrs.pointer, prior.pointer, extrinsic.pointer, count),
    );
  return inSequence(...steps);
}
