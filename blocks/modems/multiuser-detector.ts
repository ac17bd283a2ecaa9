import { CERTAIN_LLR } from "../../math/codes/soft-input-code.js";
import { floatLayout } from "../../math/memory/layout.js";
import { gather, regroup } from "../../math/memory/word-moves.js";
import { type Batch, type BatchWork, type FrameBuffer, inSequence } from "../../math/memory/workspace.js";
import { Constellation } from "../../math/modem/constellation.js";
import { hasFewJointLabels, requireFewJointLabels } from "../../math/modem/joint-modem.js";
import { scaled } from "../../math/modem/modem.js";
import { Multiplex } from "../../math/modem/multiplex.js";
import { range, sum } from "../../math/sequences.js";
import type { KernelContext } from "../../runtime/block/definition.js";
import { sendersIn, separate, separatedShape } from "../signals/senders.js";
import { defineBlock, LlrsShape, param, port, SettingError } from "../toolkit.js";
import { detectorWarnings, llrsOfMetrics, posteriorMetrics } from "./detection.js";

const ports = {
  inputs: {
    in: port.received("Superposed or added signals, through a channel."),
    prior: port.llrs("What is known of each sender's bits from elsewhere.").anyNumber(),
  },
  outputs: {
    out: port.word("Each sender's word.").numbered(),
    llrs: port.llrs("Each sender's a-posteriori LLRs, summed over the others' labels.").numbered(),
    extrinsic: port.llrs("Those less the priors.").numbered(),
    xor: port.llrs("The LLRs of the XOR of all the senders' words.").optional(),
  },
};
type Context = KernelContext<(typeof ports)["inputs"] & (typeof ports)["outputs"]>;

export const multiuserDetector = defineBlock({
  type: "multiuser-detector",
  summary:
    "Joint ML detection of superposed senders. It has soft outputs while their labels have at most 12 bits together.",
  params: { modem: param.resource("The constellation that all of them use.", Constellation, "constellation") },
  ...ports,
  shapes: ({ modem }, { in: received, prior }) => {
    const words = sendersIn(received).map(({ payload }) => payload);
    if (words.some(({ bits }) => modem.blocksFor(bits) !== received.signal.uses))
      throw new SettingError("modem", `${modem} is not what every sender used; give them all this modem`);
    const joint = { bitsPerLabel: modem.bitsPerLabel, labelsPerBlock: words.length };
    if (prior) requireFewJointLabels(joint, "use fewer senders or points, or isolate and cancel");
    if (prior && prior.length !== words.length)
      throw new SettingError(
        "type",
        `it has ${prior.length} priors for ${words.length} senders; wire one for each`,
      );
    const llrs = hasFewJointLabels(joint) ? words.map((word) => new LlrsShape(word)) : [];
    const areAlike = words.every((word) => `${word}` === `${words[0]}`);
    return { prior: llrs, out: words, llrs, extrinsic: llrs, xor: areAlike ? llrs[0] : undefined };
  },
  warnings: detectorWarnings,
  kernel: ({ modem }, context) => {
    const { workspace, buffers, shapes, isRead } = context;
    const senders = sendersIn(shapes.in);
    const joint = new Multiplex(senders.map(({ amplitude }) => [scaled(modem.points, amplitude)]));
    // Added signals share a column of H, which each then gets a copy of.
    const shared =
      senders.length > shapes.in.signal.antennas && senders.map((sender) => ({ ...sender, amplitude: 1 }));
    const received = shared ? workspace.frames(separatedShape(shapes.in, shared).layout) : buffers.in;
    const steps = shared ? [separate(shapes.in, buffers.in, shared, received)] : [];

    const isAnyRead = (output: string): boolean => senders.some((_, i) => isRead(`${output}${i + 1}` as "out"));
    const labels = workspace.words(modem.bitsPerLabel, shapes.in.signal.uses * senders.length);
    if (buffers.prior || isAnyRead("llrs") || isAnyRead("extrinsic") || (buffers.xor && isRead("xor")))
      steps.push(...softSteps(joint, received, labels, context));
    if (isAnyRead("out")) {
      const own = workspace.words(modem.bitsPerLabel, shapes.in.signal.uses);
      if (!buffers.prior)
        steps.push(joint.detector(received, { receivers: shapes.in.antennas }).decide(labels));
      for (const [sender, word] of buffers.out.entries())
        steps.push(
          gather(
            labels,
            range(0, shapes.in.signal.uses).map((use) => use * senders.length + sender),
            own,
          ),
          regroup(own, word),
        );
    }
    return inSequence(...steps);
  },
});

/** With priors, they also write the likeliest `labels`. */
function softSteps(
  joint: Multiplex,
  received: FrameBuffer,
  labels: FrameBuffer,
  { workspace, buffers, shapes, isRead }: Context,
): BatchWork[] {
  const { kernels } = workspace;
  const { bitsPerLabel, labelsPerBlock: senders } = joint;
  const bits = labels.layout.length * bitsPerLabel;
  const [priors, posteriors, extrinsic] = range(0, 3).map(() => workspace.frames(floatLayout(1, bits)));
  /** Where a sender's bits lie among all, its padding included if `length` is large enough. */
  const placesOf = (sender: number, length: number): number[] =>
    range(0, length).map(
      (bit) => (Math.floor(bit / bitsPerLabel) * senders + sender) * bitsPerLabel + (bit % bitsPerLabel),
    );
  for (const [sender, word] of shapes.out.entries()) {
    const padding = placesOf(sender, bits / senders).slice(word.bits);
    for (const slot of range(0, padding.length && workspace.capacity))
      for (const place of padding) priors.rows(slot)[0][place] = CERTAIN_LLR;
  }

  const { blocks, work } = posteriorMetrics(joint, received, shapes.in, bits, priors);
  const steps = [
    ...(buffers.prior ?? []).map((prior, i) =>
      gather(prior, range(0, prior.layout.length), priors, placesOf(i, prior.layout.length)),
    ),
    work,
    llrsOfMetrics(blocks, posteriors),
    ({ count }: Batch) => kernels.takePriorsOut(posteriors.pointer, priors.pointer, extrinsic.pointer, count),
    ...shapes.out.flatMap((word, i) => [
      gather(posteriors, placesOf(i, word.bits), buffers.llrs[i]),
      gather(extrinsic, placesOf(i, word.bits), buffers.extrinsic[i]),
    ]),
  ];
  const { xor } = buffers;
  if (xor && isRead("xor")) {
    const masks = workspace.integers(
      range(0, bitsPerLabel).map((bit) => sum(range(0, senders).map((i) => 2 ** (i * bitsPerLabel + bit)))),
    );
    steps.push(({ count }) => kernels.parityLlrs(blocks.pointer, masks, bitsPerLabel, xor.pointer, count));
  }
  if (buffers.prior) {
    const best = workspace.words(bitsPerLabel * senders, blocks.layout.rows);
    steps.push(({ count }) => kernels.leastLabels(blocks.pointer, best.pointer, count), regroup(best, labels));
  }
  return steps;
}
