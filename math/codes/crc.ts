import { reverseBits } from "../modem/modem.js";
import { range } from "../sequences.js";
import { requireInteger, SettingError } from "../setting-error.js";

/** Generators without their leading term: CRC-3-GSM, -4-ITU, -5-USB, -6-ITU, -7, -8-CCITT, -11 of 5G, -12, -16-CCITT, -24 and -32. */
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
  [11, 0x621],
  [12, 0x80f],
  [16, 0x1021],
  [24, 0x864cfb],
  [32, 0x4c11db7],
]);

/** The rest of Williams's model, as catalogues of CRCs list it. By default none of it applies. */
export interface CrcOptions {
  /** What the register holds at the start. */
  readonly initial?: number;
  /** Whether each eight bits of the data are taken in reverse, and the remainder is reversed. */
  readonly reflected?: boolean;
  readonly finalXor?: number;
}

/** The remainder of data(x)·x^bits by the generator; the first bit is the highest power. */
export class Crc {
  readonly generator: number;

  constructor(
    readonly bits: number,
    generator: number | undefined = USUAL_GENERATORS.get(bits),
    readonly options: CrcOptions = {},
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
    for (const name of ["initial", "finalXor"] as const)
      requireInteger(name, options[name] ?? 0, 0, 2 ** bits - 1);
    this.generator = generator;
  }

  /** The check of the first `length` bits of `data`. */
  of(data: ArrayLike<number>, length: number = data.length): number {
    const { initial = 0, reflected = false, finalXor = 0 } = this.options;
    this.requireLength(length);
    const turn = reflected ? 7 : 0;
    let register = initial | 0;
    for (let i = 0; i < length; i++) register = this.#step(register, data[i ^ turn]);
    return (((reflected ? reverseBits(register, this.bits) : register) ^ finalXor) >>> 0) % 2 ** this.bits;
  }

  /** The check of some bytes, each taken from its highest bit down. */
  ofBytes(bytes: ArrayLike<number>): number {
    return this.of(range(0, 8 * bytes.length).map((i) => (bytes[i >> 3] >> (7 - (i & 7))) & 1));
  }

  requireLength(length: number): void {
    if (this.options.reflected && length % 8 !== 0)
      throw new SettingError(
        "reflected",
        `a reflected CRC takes whole bytes, and ${length} bits are none; use a multiple of 8`,
      );
  }

  /** For each of `length` data bits, the check bits that it turns: bit i for the i-th sent. */
  coverage(length: number): number[] {
    if (Object.values(this.options).some(Boolean))
      throw new SettingError(
        "crcBits",
        "a CRC within a linear code has only a generator; leave out its other settings",
      );
    let register = 0;
    return range(0, length)
      .map((i) => {
        register = this.#step(register, Number(i === 0));
        return reverseBits(register, this.bits);
      })
      .reverse();
  }

  #step(register: number, bit: number): number {
    return (register << 1) ^ (this.generator & -(((register >>> (this.bits - 1)) ^ bit) & 1));
  }

  /** Bit `i` of a check, in the order in which it is sent. */
  bit(check: number, i: number): number {
    return (check >>> (this.bits - 1 - i)) & 1;
  }
}
