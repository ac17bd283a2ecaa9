import type { Instance } from "../../runtime/graph/netlist.js";
import { Problems } from "../../runtime/input-error.js";
import { plural } from "../../runtime/text/phrases.js";

/** "RS(15,11)", without its field. */
export const resourceText = (resource: unknown): string => String(resource).replace(/ over GF.*/, "");

const decibels = (snr: unknown): string =>
  snr === Infinity ? "no noise" : `${Number(Number(snr).toFixed(2))} dB`;
const receivers = (count: unknown): string => `Nr = ${count}`;

const TEXTS: Readonly<Record<string, (value: unknown) => string>> = {
  code: resourceText,
  modem: resourceText,
  snr: decibels,
  fading: String,
  nr: receivers,
  antennas: receivers,
  bits: (bits) => plural(Number(bits), "bit"),
  probability: (probability) => `p = ${probability}`,
  value: String,
};

/** What tells a block from others of its type: its code, modem, SNR, fading and antennas. */
export function mainSettings({ settings, document, inside, role }: Instance): string[] {
  if (role !== "block" && role !== "part") return [];
  const given = (name: string): unknown =>
    settings
      ? settings[name]
      : document?.parameters.has(name)
        ? new Problems().attempt(() => inside?.get(name))
        : undefined;
  return Object.entries(TEXTS).flatMap(([name, text]) => {
    const value = given(name);
    return value === undefined || value === null || Array.isArray(value) ? [] : text(value);
  });
}
