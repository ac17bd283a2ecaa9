import type { Constellation } from "../modem/constellation.js";
import { bitsSet, range, sum } from "../sequences.js";
import { gaussianTail, integrate } from "./integrals.js";

export interface ErrorRates {
  readonly ser: number;
  readonly ber: number;
}

const grayDistance = (a: number, b: number): number => bitsSet(a ^ (a >> 1) ^ b ^ (b >> 1));

/** The exact rates on AWGN as a function of Es/N0, for rectangular Gray QAM and Gray PSK. */
export function awgnRates({
  name,
  order,
  bitsPerLabel,
}: Constellation): ((snr: number) => ErrorRates) | undefined {
  if (name === "BPSK" || (name.endsWith("-QAM") && order !== 32)) return (snr) => qamRates(bitsPerLabel, snr);
  return name.endsWith("-PSK") ? (snr) => pskRates(order, snr) : undefined;
}

/** The two axes are independent PAMs, whose levels are 2 apart on a grid of energy (I² + Q² − 2)/3. */
function qamRates(bits: number, snr: number): ErrorRates {
  const sides = [2 ** Math.ceil(bits / 2), 2 ** Math.floor(bits / 2)];
  const halfGap = Math.sqrt((6 * snr) / (sides[0] ** 2 + sides[1] ** 2 - 2));
  const [inPhase, quadrature] = sides.map((side) => {
    // beyond[j]: the noise carries a level j or more places in one direction.
    const beyond = range(0, side + 1).map((j) => gaussianTail((2 * j - 1) * halfGap));
    const upwards = range(0, side).flatMap((sent) =>
      range(sent + 1, side).map(
        (got) => grayDistance(sent, got) * (beyond[got - sent] - (got < side - 1 ? beyond[got - sent + 1] : 0)),
      ),
    );
    return { wrong: 2 * (1 - 1 / side) * beyond[1], wrongBits: (2 * sum(upwards)) / side };
  });
  return {
    ser: inPhase.wrong + quadrature.wrong - inPhase.wrong * quadrature.wrong,
    ber: (inPhase.wrongBits + quadrature.wrongBits) / bits,
  };
}

/** The phase errs by more than ψ in one direction with probability (1/2π)·∫ exp(−γ·sin²ψ / sin²θ) dθ over (0, π − ψ). */
function pskRates(order: number, snr: number): ErrorRates {
  const beyond = range(0, order / 2).map((j) => {
    const psi = ((2 * j + 1) * Math.PI) / order;
    return (
      integrate(
        (theta) => Math.exp((-snr * Math.sin(psi) ** 2) / Math.sin(theta) ** 2),
        0,
        Math.PI - psi,
        400,
      ) /
      (2 * Math.PI)
    );
  });
  const meanBits = (step: number): number =>
    sum(range(0, order).map((sent) => grayDistance(sent, (sent + step) % order))) / order;
  const wrongBits = beyond.map((probability, j) => 2 * (probability - (beyond[j + 1] ?? 0)) * meanBits(j + 1));
  return { ser: 2 * beyond[0], ber: sum(wrongBits) / Math.log2(order) };
}
