import type { Fading } from "../../math/channel/fading.js";
import { defineBlock, FadeShape, param, port, SettingError } from "../toolkit.js";
import { fadingOf, fadingParameter, modelParameters } from "./model.js";

export const fade = defineBlock({
  type: "fade",
  since: "0.3.0",
  summary: "Draws H on its own, so that several channels can share it, or a choice can rest on it.",
  params: {
    fading: fadingParameter.default("slow"),
    antennas: param.integer("Receive antennas.", { minimum: 1, maximum: 1024 }).default(1),
    senders: param
      .integer("Transmit antennas, or superposed senders.", { minimum: 1, maximum: 1024 })
      .default(1),
    uses: param
      .integer("For a fade that changes within the frame: its channel uses.", { minimum: 1 })
      .optional(),
    ...modelParameters,
  },
  outputs: { out: port.fade() },
  shapes: (settings) => {
    const { fading, antennas, senders } = settings;
    const uses = fading === "slow" || fading === "awgn" ? 1 : settings.uses;
    if (!uses)
      throw new SettingError(
        "fading",
        `a ${fading} fade changes within the frame; give its length in channel "uses"`,
      );
    return { out: new FadeShape(antennas, senders, uses, fadingOf(settings, antennas, senders, uses)) };
  },
  kernel: ({ antennas, senders }, { id, buffers, shapes, stream, impairments }) =>
    impairments.fade({
      id,
      stream,
      output: buffers.out,
      paths: antennas * senders,
      senders,
      fading: shapes.out.fading as Fading,
    }),
});
