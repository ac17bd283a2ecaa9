import { rememberedFor } from "../lazy.js";
import type { BatchWork, FrameBuffer } from "../memory/workspace.js";

export interface Complex {
  readonly re: number;
  readonly im: number;
}

export interface DetectorOptions {
  readonly receivers: number;
  /** True if H is known to be the same throughout a frame. */
  readonly isQuasiStatic?: boolean;
  /** Where a block holds several labels: RC-VSS's L, and how far above the least distance the others are exact. */
  readonly subset?: number;
  readonly clipLevel?: number;
}

/** Works with ‖y − Hx‖², summed over a block's slots. */
export interface Detector {
  /** Writes the labels that minimise it. */
  decide(labels: FrameBuffer): BatchWork;
  /** Writes a row for each label: for each of its values, the least that it can be, less a constant. */
  measure(distances: FrameBuffer): BatchWork;
}

/**
 * Turns labels into what the antennas send. A label is an integer whose bit 0 comes first in the stream,
 * like a field symbol's, so an m-bit symbol is its own m-bit label.
 */
export abstract class Modem {
  abstract readonly bitsPerLabel: number;
  abstract readonly antennas: number;
  /** A block of this many labels is sent in `slots` channel uses. */
  readonly labelsPerBlock: number = 1;
  readonly slots: number = 1;
  /** The mean energy of a block, over all antennas and slots. */
  abstract readonly energyPerBlock: number;

  /** What one block sends: a vector over the antennas for each slot. */
  abstract transmit(labels: readonly number[]): Complex[][];
  abstract mapper(labels: FrameBuffer, signal: FrameBuffer): BatchWork;
  abstract detector(received: FrameBuffer, options: DetectorOptions): Detector;

  /** The blocks that carry `bits` bits, the last one padded. */
  blocksFor(bits: number): number {
    return Math.ceil(bits / (this.bitsPerLabel * this.labelsPerBlock));
  }
}

/** Tables number their entries with the first bit most significant; labels hold it least significant. */
export function reverseBits(value: number, bits: number): number {
  let reversed = 0;
  for (let i = 0; i < bits; i++) reversed = (reversed << 1) | ((value >> i) & 1);
  return reversed;
}

const pointTable = rememberedFor((modem: Modem) => {
  const vectors = Array.from({ length: 2 ** modem.bitsPerLabel }, (_, label) => modem.transmit([label])[0]);
  return vectors[0].flatMap((_, antenna) =>
    vectors.flatMap((vector) => [vector[antenna].re, vector[antenna].im]),
  );
});

/** The mapper of any modem that sends each label in one channel use. */
export function tableMapper(modem: Modem, labels: FrameBuffer, signal: FrameBuffer): BatchWork {
  const { workspace } = labels;
  const table = workspace.floats(pointTable(modem));
  return ({ count }) => workspace.kernels.mapLabels(table, labels.pointer, signal.pointer, count);
}

export function scaled(points: readonly Complex[], amplitude: number): Complex[] {
  return points.map(({ re, im }) => ({ re: amplitude * re, im: amplitude * im }));
}

export function squaredDistance(a: Complex, b: Complex): number {
  return (a.re - b.re) ** 2 + (a.im - b.im) ** 2;
}
