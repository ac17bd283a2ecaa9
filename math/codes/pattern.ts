import { complement, firstRepeat } from "../sequences.js";
import { SettingError } from "../setting-error.js";
import type { Code } from "./code.js";

/** Checks positions that count from 1, and gives them counting from 0. */
export function indicesOf(positions: readonly number[], size: number, setting = "positions"): number[] {
  const outside = positions.findIndex(
    (position) => !Number.isInteger(position) || position < 1 || position > size,
  );
  if (outside >= 0) {
    throw new SettingError(
      `${setting}/${outside}`,
      `position ${positions[outside]} is out of range; use positions from 1 to ${size}`,
    );
  }
  const repeat = firstRepeat(positions);
  if (repeat)
    throw new SettingError(
      `${setting}/${positions.lastIndexOf(repeat)}`,
      `position ${repeat} is repeated; list each once`,
    );
  return positions.map((position) => position - 1);
}

/** The positions of the source's message that a relay encodes, counting from 1. */
export class Pattern {
  readonly length: number;
  /** The positions, counting from 0. */
  readonly indices: readonly number[];

  constructor(
    readonly source: Code,
    readonly relay: Code,
    readonly positions: readonly number[],
  ) {
    requireCompatible(source, relay);
    if (positions.length !== relay.k) {
      throw new SettingError(
        "positions",
        `the pattern has ${positions.length} positions, but ${relay} takes ${relay.k}; list ${relay.k}`,
      );
    }
    this.length = positions.length;
    this.indices = indicesOf(positions, source.k);
  }

  /** The other positions, counting from 0. */
  get unselected(): number[] {
    return complement(this.indices, this.source.k);
  }

  toString(): string {
    return `pattern ${this.positions.join(" ")}`;
  }
}

export function requireCompatible(source: Code, relay: Code): void {
  if (source.m !== relay.m) {
    throw new SettingError(
      "relay",
      `${relay} cannot encode the symbols of ${source}; use two codes with symbols of one size`,
    );
  }
  if (relay.k > source.k)
    throw new SettingError("relay", `${relay} takes more symbols than ${source} has; lower the relay's k`);
}
