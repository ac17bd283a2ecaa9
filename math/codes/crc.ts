import { SettingError } from "../setting-error.js";

/** Generators without their leading term: CRC-3-GSM, -4-ITU, -5-USB, -6-ITU, -7, -8-CCITT, -12, -16-CCITT, -24 and -32. */
const USUAL_GENERATORS = new Map([
  [0, 0],
  [1, 0x1],
  [2, 0x3],
  [3, 0x3],
  [4, 0x3],
  [5, 0x5],
  [6, 0x3],
  [7, 0x9],
  [8, 0x7],
  [12, 0x80f],
  [16, 0x1021],
  [24, 0x864cfb],
  [32, 0x4c11db7],
]);

/** The remainder of data(x)·x^bits by the generator; the first bit is the highest power. Nothing is inverted. */
export class Crc {
  readonly generator: number;

  constructor(
    readonly bits: number,
    generator: number | undefined = USUAL_GENERATORS.get(bits),
  ) {
    if (generator === undefined) {
      throw new SettingError(
        "bits",
        `there is no usual CRC of ${bits} bits; give a "generator", or use ${[...USUAL_GENERATORS.keys()].join(", ")}`,
      );
    }
    if (generator >= 2 ** bits)
      throw new SettingError(
        "generator",
        `the generator has more than ${bits} bits; leave out its leading term`,
      );
    this.generator = generator;
  }

  /** The check of the first `length` bits of `data`. */
  of(data: ArrayLike<number>, length: number): number {
    const top = this.bits - 1;
    let register = 0;
    for (let i = 0; i < length; i++)
      register = (register << 1) ^ (this.generator & -(((register >>> top) ^ data[i]) & 1));
    return (register >>> 0) % 2 ** this.bits;
  }

  /** Bit `i` of a check, in the order in which it is sent. */
  bit(check: number, i: number): number {
    return (check >>> (this.bits - 1 - i)) & 1;
  }
}
