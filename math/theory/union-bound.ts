import { type Modem, squaredDistance } from "../modem/modem.js";
import { Multiplex } from "../modem/multiplex.js";
import { bitsSet, range, sum } from "../sequences.js";
import type { ErrorRates } from "./exact.js";
import { gaussianTail, integrate } from "./integrals.js";

/** Error events with one ‖δ_k‖² in each slot. Counts are per block sent; `labels` and `bits` total the wrong ones. */
export interface ErrorClass {
  readonly distances: readonly number[];
  events: number;
  labels: number;
  bits: number;
}

/** (1/π)·∫ Π_k (1 + ‖δ_k‖² / (4·N0·sin²θ))^(−Nr) dθ over (0, π/2), for fading drawn afresh in each slot. */
export function pairwiseError(distances: readonly number[], n0: number, receivers: number): number {
  const integrand = (theta: number): number => {
    const scale = 1 / (4 * n0 * Math.sin(theta) ** 2);
    return distances.reduce((product, distance) => product * (1 + distance * scale), 1) ** -receivers;
  };
  return n0 > 0 ? integrate(integrand, 0, Math.PI / 2, 32) / Math.PI : 0;
}

function merged(classes: Iterable<ErrorClass>): ErrorClass[] {
  const byDistances = new Map<string, ErrorClass>();
  for (const next of classes) {
    const key = next.distances.map((distance) => Math.round(distance * 1e9)).join();
    const known = byDistances.get(key);
    if (known) for (const total of ["events", "labels", "bits"] as const) known[total] += next[total];
    else byDistances.set(key, next);
  }
  return [...byDistances.values()];
}

/** The events in which at most one label is wrong; with `labels` 0, none is. */
export function singleLabelClasses(modem: Modem): ErrorClass[] {
  const size = 2 ** modem.bitsPerLabel;
  const sent = range(0, size).map((label) =>
    modem.transmit(range(0, modem.labelsPerBlock).map((i) => (i === 0 ? label : 0))),
  );
  function* pairs(): Generator<ErrorClass> {
    for (let a = 0; a < size; a++) {
      for (let b = 0; b < size; b++) {
        const distances = sent[a].map((vector, slot) =>
          sum(vector.map((x, antenna) => squaredDistance(x, sent[b][slot][antenna]))),
        );
        yield { distances, events: 1 / size, labels: Number(a !== b) / size, bits: bitsSet(a ^ b) / size };
      }
    }
  }
  return merged(pairs());
}

const classesByModem = new Map<string, ErrorClass[]>();

/** The antennas' distances add. Where the classes are many, long distances are rounded down, which keeps a bound. */
function allClasses(modem: Modem): ErrorClass[] {
  const single = singleLabelClasses(modem);
  const key = JSON.stringify([modem.labelsPerBlock, single]);
  const unit = single
    .flatMap(({ distances }) => distances)
    .reduce((least, distance) => Math.min(least, distance || least), Infinity);
  const coarse = (distance: number): number => {
    const step = unit * 2 ** Math.floor(Math.log2(distance / unit + 1e-9) - 3);
    return distance > 0 && single.length ** modem.labelsPerBlock > 1e6
      ? step * Math.floor(distance / step + 1e-9)
      : distance;
  };
  function* extended(classes: readonly ErrorClass[]): Generator<ErrorClass> {
    for (const a of classes) {
      for (const b of single) {
        yield {
          distances: a.distances.map((distance, slot) => coarse(distance + b.distances[slot])),
          events: a.events * b.events,
          labels: a.labels * b.events + a.events * b.labels,
          bits: a.bits * b.events + a.events * b.bits,
        };
      }
    }
  }
  const classes =
    classesByModem.get(key) ??
    range(1, modem.labelsPerBlock).reduce((sofar) => merged(extended(sofar)), single);
  classesByModem.set(key, classes);
  return classes;
}

export type FadingKind = "slow" | "fast" | "awgn";

/**
 * An upper bound on ML detection's error rates. In slow fading the slots share H, and det(I + c·ΔᴴΔ) ≥ 1 + c·tr ΔᴴΔ
 * bounds them by one slot of the summed distance. Undefined where there is no such bound, or it is too large.
 */
export function unionBound(
  modem: Modem,
  fading: FadingKind,
  n0: number,
  receivers: number,
): ErrorRates | undefined {
  const isTooLarge =
    modem.bitsPerLabel > 10 ||
    (modem instanceof Multiplex && modem.bitsPerLabel * modem.antennas * modem.slots > 54);
  if (isTooLarge || (fading === "awgn" && modem.antennas > 1)) return undefined;
  let [labels, bits] = [0, 0];
  for (const errors of allClasses(modem).filter((each) => each.labels > 0)) {
    const total = sum(errors.distances);
    const probability =
      fading === "awgn"
        ? gaussianTail(Math.sqrt((receivers * total) / (2 * n0)))
        : pairwiseError(fading === "slow" ? [total] : errors.distances, n0, receivers);
    labels += errors.labels * probability;
    bits += errors.bits * probability;
  }
  return {
    ser: Math.min(1, labels / modem.labelsPerBlock),
    ber: Math.min(1, bits / (modem.labelsPerBlock * modem.bitsPerLabel)),
  };
}
