import { surfaceSources } from "../../math/channel/channel-sources.js";
import { surfaceGain } from "../../math/channel/reflecting-surface.js";
import type { BatchWork } from "../../math/memory/workspace.js";
import { inSequence } from "../../math/memory/workspace.js";
import { Random } from "../../math/random/random-stream.js";
import { NO_SOURCES } from "../../math/random/sources.js";
import { range } from "../../math/sequences.js";
import { defineBlock, param, SignalShape } from "../toolkit.js";
import { ENERGY_SHAPE, linkPorts, requireLinkFits, transmitOver, wiredGains } from "./link-ports.js";
import { noiseParameters, receptionOf } from "./noise.js";

const { antennas: _, ...noise } = noiseParameters;

export const surfaceChannel = defineBlock({
  type: "surface-channel",
  summary:
    "One antenna to one antenna through a reflecting surface: y = (Σ|h_i||g_i|)·x + n, with h and g CN(0,1).",
  params: {
    elements: param.integer("Reflecting elements.", { minimum: 1, maximum: 65_536 }),
    phaseBits: param
      .orInfinite(param.integer("The resolution of each element's phase.", { minimum: 1 }))
      .default(Infinity),
    fading: param.choice("Whether h and g hold for the frame, or are drawn for every channel use.", [
      "slow",
      "fast",
    ]),
    ...noise,
  },
  idealSettings: { snr: Infinity },
  ...linkPorts,
  shapes: (settings, inputs, totals) => {
    const { in: signal, fade } = inputs;
    requireLinkFits(inputs, 1);
    return {
      in: new SignalShape(1, signal.uses, signal.energy, signal.payload),
      out: receptionOf({ ...settings, antennas: 1 }, signal, totals).held(
        fade ? fade.uses === 1 : settings.fading === "slow",
      ),
      energy: ENERGY_SHAPE,
    };
  },
  kernel: ({ elements, phaseBits, fading }, context) => {
    const { id, workspace, buffers, shapes, stream, impairments } = context;
    const random = new Random(workspace, stream("fading"));
    const gains = range(0, workspace.capacity).map((slot) => shapes.out.view(buffers.out.rows(slot)).h[0][0]);
    const held = fading === "slow" ? shapes.in.uses : 1;
    random.declare(() => (buffers.fade ? NO_SOURCES : surfaceSources(4 * elements, shapes.in.uses / held)));
    const energies = new Float64Array(workspace.capacity);
    const draw: BatchWork = ({ first, count }) => {
      for (let slot = 0; slot < count; slot++) {
        random.seek(first + slot);
        for (let use = 0; use < shapes.in.uses; use += held) {
          const { re, im, energy } = surfaceGain(elements, phaseBits, random);
          energies[slot] = energy;
          gains[slot].re.fill(re, use, use + held);
          gains[slot].im.fill(im, use, use + held);
        }
      }
    };
    if (buffers.fade || fading === "fast") return transmitOver(context, wiredGains(context) ?? draw);
    const scale = (slot: number, power: number): void => {
      energies[slot] *= power;
      for (const row of [gains[slot].re, gains[slot].im]) row.fill(power * row[0]);
    };
    const built = { id, stream, gaussians: 2 * elements, energyOf: (slot: number) => energies[slot], scale };
    return transmitOver(context, inSequence(draw, impairments.builtFade(built)));
  },
});
