import { defineBlock, param, port, SettingError } from "../toolkit.js";
import { noiseParameters, receptionOf } from "./noise.js";

export const fadingChannel = defineBlock({
  type: "fading-channel",
  summary: "y = Hx + n, with CN(0,1) entries in H and CN(0,N0) noise.",
  params: {
    fading: param.choice(
      "slow holds H for the frame, fast draws it for every channel use, block for every `coherence` uses; in awgn it is all ones.",
      ["slow", "fast", "block", "awgn"],
    ),
    ...noiseParameters,
    coherence: param
      .integer("In block fading, the channel uses between draws of H.", { minimum: 1 })
      .optional(),
    riceFactor: param.number("Rician K, as a ratio and not in dB; 0 is Rayleigh.", { minimum: 0 }).default(0),
  },
  inputs: { in: port.signal() },
  outputs: { out: port.received("y, with the true H and N0.") },
  shapes: (settings, { in: signal }, totals) => {
    const { fading, coherence, riceFactor } = settings;
    if ((fading === "block") !== (coherence !== undefined)) {
      throw new SettingError("coherence", '"coherence" and block fading go together; give both or neither');
    }
    if (fading === "awgn" && riceFactor > 0) {
      throw new SettingError(
        "riceFactor",
        "awgn does not fade, so it has no Rice factor; remove it, or choose a fading",
      );
    }
    const held = fading === "fast" ? 1 : (coherence ?? Infinity);
    return {
      out: receptionOf(settings, signal, totals, {
        coherence: held,
        riceFactor: fading === "awgn" ? Infinity : riceFactor,
      }),
    };
  },
  kernel: (
    { antennas },
    {
      id,
      buffers,
      shapes: {
        out: { n0, fading },
      },
      stream,
      impairments,
    },
  ) =>
    impairments.transmit({
      id,
      stream,
      signal: buffers.in,
      received: buffers.out,
      receivers: antennas,
      n0,
      fading,
    }),
});
