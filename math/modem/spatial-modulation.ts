import type { BatchWork, FrameBuffer } from "../memory/workspace.js";
import { binomial, combinations, firstRepeat, range, take } from "../sequences.js";
import { SettingError } from "../setting-error.js";
import type { Constellation } from "./constellation.js";
import {
  type Complex,
  type Detector,
  type DetectorOptions,
  Modem,
  reverseBits,
  scaled,
  tableMapper,
} from "./modem.js";
import { spatialDetector } from "./spatial-detector.js";

export interface SpatialOptions {
  /** The sets of active antennas, counting from 1, for the bits 0..00, 0..01, and so on. */
  readonly combinations?: readonly (readonly number[])[];
  /** Shares unit energy among the active antennas, where by default each sends unit energy. */
  readonly dividePower?: boolean;
}

/** The table that the papers use for two of five antennas. */
const TWO_OF_FIVE = [
  [1, 2],
  [1, 3],
  [1, 4],
  [1, 5],
  [2, 3],
  [2, 4],
  [3, 5],
  [4, 5],
];

/**
 * GSM: the first ⌊log2 C(Nt, Nu)⌋ bits choose the Nu active antennas, and the rest the point that all of them
 * send. With Nu = 1 it is SM.
 */
export class SpatialModulation extends Modem {
  readonly bitsPerLabel: number;
  readonly energyPerBlock: number;
  readonly antennaBits: number;
  readonly #points: readonly Complex[];
  /** Antennas counting from 0, by the label's low bits. */
  readonly #sets: readonly (readonly number[])[];

  constructor(
    readonly antennas: number,
    readonly active: number,
    readonly constellation: Constellation,
    options: SpatialOptions = {},
  ) {
    super();
    if (active > antennas) {
      throw new SettingError(
        "active",
        `${active} antennas cannot be active out of ${antennas}; lower Nu or raise Nt`,
      );
    }
    this.antennaBits = Math.floor(Math.log2(options.combinations?.length ?? binomial(antennas, active)));
    this.bitsPerLabel = this.antennaBits + constellation.bitsPerLabel;
    if (this.bitsPerLabel > 16) {
      throw new SettingError(
        "antennas",
        `a label would have ${this.bitsPerLabel} bits, above the limit of 16; use fewer antennas or points`,
      );
    }
    const usual = (): number[][] =>
      antennas === 5 && active === 2
        ? TWO_OF_FIVE
        : take(combinations(range(1, antennas + 1), active), 2 ** this.antennaBits);
    const table = options.combinations ? this.#checked(options.combinations) : usual();
    this.#sets = table.map((_, bits) =>
      table[reverseBits(bits, this.antennaBits)].map((antenna) => antenna - 1),
    );
    this.energyPerBlock = options.dividePower ? 1 : active;
    this.#points = scaled(constellation.points, Math.sqrt(this.energyPerBlock / active));
  }

  override transmit([label]: readonly number[]): Complex[][] {
    const [set, point] = [this.#sets[label % this.#sets.length], this.#points[label >> this.antennaBits]];
    return [range(0, this.antennas).map((antenna) => (set.includes(antenna) ? point : { re: 0, im: 0 }))];
  }

  override mapper(labels: FrameBuffer, signal: FrameBuffer): BatchWork {
    return tableMapper(this, labels, signal);
  }

  override detector(received: FrameBuffer, options: DetectorOptions): Detector {
    return spatialDetector(this.#points, this.#sets, this.antennas, received, options);
  }

  override toString(): string {
    return `${this.active === 1 ? "SM" : "GSM"} on ${this.active} of ${this.antennas} antennas with ${this.constellation}`;
  }

  #checked(table: readonly (readonly number[])[]): readonly (readonly number[])[] {
    if (table.length !== 2 ** this.antennaBits) {
      throw new SettingError(
        "combinations",
        `bits cannot choose among ${table.length} combinations; list a power of two`,
      );
    }
    const isValid = (set: readonly number[]): boolean =>
      set.length === this.active &&
      !firstRepeat(set) &&
      set.every((antenna) => antenna >= 1 && antenna <= this.antennas);
    const invalid = table.findIndex((set) => !isValid(set));
    if (invalid >= 0) {
      throw new SettingError(
        `combinations/${invalid}`,
        `[${table[invalid]}] is no combination; list ${this.active} distinct antennas from 1 to ${this.antennas}`,
      );
    }
    const repeat = firstRepeat(table.map((set) => set.toSorted((a, b) => a - b).join()));
    if (repeat) throw new SettingError("combinations", `[${repeat}] is repeated; list each combination once`);
    return table;
  }
}
