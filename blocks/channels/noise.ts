import { type Fading, noiseDensity } from "../../math/channel/fading-channel.js";
import type { Settings } from "../../runtime/block/parameter.js";
import { param, ReceivedShape, SettingError, type SignalShape } from "../toolkit.js";

export const noiseParameters = {
  snr: param.orInfinite(param.number('In dB; "inf" adds no noise.', { minimum: -100 })),
  per: param
    .choice(
      "Per symbol, N0 = 10^(−snr/10). Per bit (Eb/N0), that times the frame's nominal energy over its information bits.",
      ["symbol", "bit"],
    )
    .default("symbol"),
  informationBits: param
    .integer("For an SNR per bit, in place of the count that follows the wires.", { minimum: 1 })
    .optional(),
  antennas: param.integer("Receive antennas.", { minimum: 1, maximum: 1024 }).default(1),
};

export function receptionOf(
  { snr, per, informationBits, antennas }: Settings<typeof noiseParameters>,
  signal: SignalShape,
  fading?: Fading,
): ReceivedShape {
  if (per === "symbol" && informationBits !== undefined) {
    throw new SettingError(
      "informationBits",
      'an SNR per symbol does not use informationBits; remove it, or set "per" to "bit"',
    );
  }
  const energy = per === "bit" ? signal.energy / (informationBits ?? signal.payload.informationBits) : 1;
  return new ReceivedShape(signal, antennas, noiseDensity(snr, energy), per, fading);
}
