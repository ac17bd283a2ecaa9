import type { Fading } from "../../math/channel/fading.js";
import { noiseDensity } from "../../math/channel/fading-channel.js";
import type { GraphTotals } from "../../runtime/block/definition.js";
import type { Settings } from "../../runtime/block/parameter.js";
import { SNR_CONVENTIONS } from "../../runtime/block/shapes.js";
import { param, ReceivedShape, SettingError, type SignalShape } from "../toolkit.js";

export const noiseParameters = {
  snr: param.orInfinite(param.number('In dB; "inf" adds no noise.', { minimum: -100 })),
  per: param
    .choice(
      "What the SNR divides by N0: a unit-energy symbol; this link's energy for each information bit that it carries; or the energy of all links for each of the graph's information bits.",
      SNR_CONVENTIONS,
    )
    .default("symbol"),
  informationBits: param
    .integer("For an SNR per bit, in place of the count that follows the wires.", { minimum: 1 })
    .optional(),
  overhears: param
    .boolean(
      "For the ledger: true if another channel's transmission is heard, false if this is one of its own. By default the wires tell.",
    )
    .optional(),
  antennas: param.integer("Receive antennas.", { minimum: 1, maximum: 1024 }).default(1),
};

export function receptionOf(
  { snr, per, informationBits, antennas }: Settings<typeof noiseParameters>,
  signal: SignalShape,
  { energyPerBit }: GraphTotals,
  fading?: Fading,
): ReceivedShape {
  if (per === "symbol" && informationBits !== undefined) {
    throw new SettingError(
      "informationBits",
      'an SNR per symbol does not use informationBits; remove it, or set "per" to "bit"',
    );
  }
  const own = signal.energy / (informationBits ?? signal.payload.informationBits);
  const energy = { symbol: 1, bit: own, "total-bit": energyPerBit ?? own }[per];
  return new ReceivedShape(signal, antennas, noiseDensity(snr, energy), per, fading, energy);
}
