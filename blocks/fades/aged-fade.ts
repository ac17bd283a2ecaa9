import { type Fading, momentsOf } from "../../math/channel/fading.js";
import { inSequence } from "../../math/memory/workspace.js";
import { defineBlock, param, port, SettingError } from "../toolkit.js";

export const agedFade = defineBlock({
  type: "aged-fade",
  since: "0.3.0",
  summary: "The same link at another time: ρ·H + √(1 − ρ²)·(a new draw), about the line of sight.",
  params: {
    correlation: param.number("ρ, between the gains; between their powers it is ρ².", {
      minimum: -1,
      maximum: 1,
    }),
  },
  idealSettings: { correlation: 1 },
  inputs: { in: port.fade("Rayleigh or Rice.") },
  outputs: { out: port.fade() },
  shapes: (_, { in: given }) => {
    if (!given.fading || given.fading.nakagamiM)
      throw new SettingError(
        "type",
        "only a Gaussian fade keeps its law as it ages; feed it a fade block's Rayleigh or Rice fade",
      );
    return { out: given };
  },
  kernel: ({ correlation }, { id, workspace: { kernels }, buffers, shapes, stream, impairments }) => {
    const [paths, fading] = [shapes.in.receivers * shapes.in.senders, shapes.in.fading as Fading];
    const { mean, variance } = momentsOf(fading);
    // What is added: the rest of the line of sight, and of the scattered power.
    const [direct, scattered] = [((1 - correlation) * mean) ** 2, (1 - correlation ** 2) * variance];
    const added = { ...fading, meanGain: direct + scattered, riceFactor: direct && direct / scattered };
    return inSequence(
      impairments.fade({ id, stream, output: buffers.out, paths, senders: shapes.in.senders, fading: added }),
      ({ count }) =>
        kernels.scaleRows(buffers.in.pointer, 0, buffers.out.pointer, 0, paths, correlation, true, count),
    );
  },
});
