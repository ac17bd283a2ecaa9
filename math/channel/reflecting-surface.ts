import type { Complex } from "../modem/modem.js";
import type { Random } from "../random/random-stream.js";

/**
 * Σ |h_i|·|g_i|·e^(iδ_i), with h and g CN(0,1). Each element cancels its path's phase to the nearest of 2^bits steps,
 * which leaves δ uniform within half a step. `energy` is Σ |h_i|² + |g_i|².
 */
export function surfaceGain(elements: number, phaseBits: number, random: Random): Complex & { energy: number } {
  let [re, im, energy] = [0, 0, 0];
  const amplitude = (): number => {
    const power = (random.gaussian() ** 2 + random.gaussian() ** 2) / 2;
    energy += power;
    return Math.sqrt(power);
  };
  for (let i = 0; i < elements; i++) {
    const path = amplitude() * amplitude();
    const error = ((2 * random.uniform() - 1) * Math.PI) / 2 ** phaseBits;
    re += path * Math.cos(error);
    im += path * Math.sin(error);
  }
  return { re, im, energy };
}
