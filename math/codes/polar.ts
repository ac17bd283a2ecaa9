import { firstRepeat } from "../sequences.js";
import { SettingError } from "../setting-error.js";
import { Crc } from "./crc.js";
import { PolarCode, type PolarOptions } from "./polar-code.js";

const LONGEST = 32_768;

export function requirePolarLength(n: number): void {
  if (!Number.isInteger(Math.log2(n)) || n < 2 || n > LONGEST)
    throw new SettingError("n", `n cannot be ${n}; use a power of two from 2 to ${LONGEST}`);
}

/** A polar code whose message and then its CRC take the most reliable positions, in ascending order. */
export class Polar extends PolarCode {
  /** `reliabilityOrder` lists positions from 0, the least reliable first; those from n up are passed over. */
  constructor(
    n: number,
    k: number,
    reliabilityOrder: readonly number[],
    list: number = 1,
    readonly crc: Crc = new Crc(0),
    options: PolarOptions = {},
  ) {
    requirePolarLength(n);
    if (k + crc.bits > n)
      throw new SettingError("k", `k = ${k} and ${crc.bits} CRC bits exceed n = ${n}; lower k or raise n`);
    const order = reliabilityOrder.filter((position) => position < n);
    if (order.length !== n || firstRepeat(order) !== undefined) {
      throw new SettingError(
        "reliabilityOrder",
        `this is no order of the ${n} positions; list each of 0 to ${n - 1} once`,
      );
    }
    const free = order.slice(n - k - crc.bits).sort((a, b) => a - b);
    super(
      { n, messagePositions: free.slice(0, k), checkPositions: free.slice(k), coverage: crc.coverage(k) },
      list,
      options,
    );
  }
}
