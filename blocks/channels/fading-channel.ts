import { fadingOf, fadingParameter, type ModelSettings, modelParameters } from "../fades/model.js";
import { defineBlock, type FadeShape, param, SettingError } from "../toolkit.js";
import { ENERGY_SHAPE, linkPorts, requireLinkFits, transmitOver, wiredGains } from "./link-ports.js";
import { noiseParameters, receptionOf } from "./noise.js";

export const fadingChannel = defineBlock({
  type: "fading-channel",
  summary:
    "y = Hx + n, with CN(0,N0) noise. H is drawn here, by default with CN(0,1) entries, or comes by wire.",
  params: {
    fading: fadingParameter.optional(),
    ...noiseParameters,
    ...modelParameters,
    start: param
      .integer("With a wired fade that changes: how many of its channel uses come before this signal.", {
        minimum: 0,
      })
      .default(0),
  },
  idealSettings: { snr: Infinity },
  ...linkPorts,
  shapes: (settings, inputs, totals) => {
    const [{ fading, antennas, start, meanGain }, { in: signal, fade }] = [settings, inputs];
    requireLinkFits(inputs, antennas, start);
    if (fade) {
      requireSameModel(settings, fade);
      const model = fade.fading && { ...fade.fading, meanGain: meanGain * (fade.fading.meanGain ?? 1) };
      return { out: receptionOf(settings, signal, totals, model).held(fade.uses === 1), energy: ENERGY_SHAPE };
    }
    if (!fading)
      throw new SettingError(
        "fading",
        '"fading" is missing; give slow, fast or awgn, or wire a fade to the input "fade"',
      );
    if (start > 0)
      throw new SettingError("start", '"start" is a place in a wired fade; wire one, or remove it');
    const model = fadingOf({ ...settings, fading }, antennas, signal.antennas, signal.uses);
    return { out: receptionOf(settings, signal, totals, model), energy: ENERGY_SHAPE };
  },
  kernel: ({ meanGain, start }, context) => transmitOver(context, wiredGains(context, meanGain, start)),
});

/** A wired fade decides the model, so a setting of the channel's that says otherwise would be lost. */
function requireSameModel(
  settings: Omit<ModelSettings, "fading"> & Partial<ModelSettings>,
  fade: FadeShape,
): void {
  const stray = Object.entries(modelParameters).find(
    ([name, { fallback }]) => name !== "meanGain" && settings[name as keyof ModelSettings] !== fallback,
  )?.[0];
  const { fading } = settings;
  const isOther =
    fading &&
    (fading === "awgn" ? fade.fading?.riceFactor !== Infinity : (fading === "slow") !== (fade.uses === 1));
  if (stray || isOther)
    throw new SettingError(
      stray ?? "fading",
      `its "${stray ?? "fading"}" is lost, since it takes ${fade} by wire; give that to the fade, and null to the channel`,
    );
}
