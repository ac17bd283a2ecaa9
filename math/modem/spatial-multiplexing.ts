import type { Constellation } from "./constellation.js";
import { Multiplex } from "./multiplex.js";

/** Successive labels go to the antennas, each of which sends its own at unit energy. */
export class SpatialMultiplexing extends Multiplex {
  constructor(
    antennas: number,
    readonly constellation: Constellation,
  ) {
    super(Array(antennas).fill([constellation.points]));
  }

  override toString(): string {
    return `${this.antennas} streams of ${this.constellation}`;
  }
}
