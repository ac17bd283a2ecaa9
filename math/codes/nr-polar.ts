import { bitsSet, range } from "../sequences.js";
import { requireInteger, SettingError } from "../setting-error.js";
import { Crc } from "./crc.js";
import { PolarCode, type PolarLayout } from "./polar-code.js";
import { RateMatchedCode } from "./rate-matched-code.js";
import {
  NR_INPUT_INTERLEAVER,
  NR_RELIABILITY_ORDER,
  NR_SUB_BLOCK_INTERLEAVER,
} from "./standards/nr-polar-tables.js";

export interface NrPolarOptions {
  readonly link?: "uplink" | "downlink";
  /** In place of the link's own CRC. */
  readonly crcBits?: number;
  readonly list?: number;
  readonly adaptive?: boolean;
}

/** CRC6, CRC11, CRC16 and CRC24C of section 5.1. */
const GENERATORS = new Map([
  [0, 0],
  [6, 0x21],
  [11, 0x621],
  [16, 0x1021],
  [24, 0xb2b117],
]);
const PARITY_CHECK_BITS = 3;
const PARITY_CHECK_PERIOD = 5;

/**
 * One code block of 5G's polar code (3GPP TS 38.212, 5.3.1 and 5.4.1): k bits and their CRC, sent as n. The downlink's
 * CRC is that of the broadcast channel; the control channel adds a constant to it, which changes no error rate.
 */
export class NrPolar extends RateMatchedCode<PolarCode> {
  readonly crcBits: number;
  readonly motherLength: number;

  constructor(n: number, k: number, { link = "uplink", crcBits, list = 1, adaptive }: NrPolarOptions = {}) {
    const isUplink = link === "uplink";
    const bits = crcBits ?? (isUplink ? (k < 20 ? 6 : 11) : 24);
    if (!GENERATORS.has(bits))
      throw new SettingError(
        "crcBits",
        `5G has no CRC of ${bits} bits; use ${[...GENERATORS.keys()].join(", ")}`,
      );
    const [fewest, most] = isUplink ? [12, 1023 - bits] : [1, NR_INPUT_INTERLEAVER.length - bits];
    if (k < fewest || k > most)
      throw new SettingError(
        "k",
        `a polar block on the ${link} holds ${fewest} to ${most} bits, not ${k}; use a k within that`,
      );
    const coded = k + bits;
    const free = coded + (isUplink && bits === 6 && k < 20 ? PARITY_CHECK_BITS : 0);
    if (n <= free)
      throw new SettingError(
        "n",
        `n = ${n} leaves no room beside ${k} bits and ${free - k} check bits; raise n`,
      );
    requireInteger("n", n, 1, 8192);

    const length = motherLengthOf(n, coded, isUplink ? 10 : 9);
    const { sent, frozen, zeros } = rateMatching(n, coded, length);
    const usable = NR_RELIABILITY_ORDER.filter((position) => position < length && !frozen.has(position));
    if (usable.length < free)
      throw new SettingError("n", `n = ${n} leaves only ${usable.length} positions for ${free} bits; raise n`);
    const layout = layoutOf(length, k, new Crc(bits, GENERATORS.get(bits)), usable.slice(-free), isUplink, n);
    super(
      new PolarCode(layout, list, { adaptive }),
      isUplink ? triangularOrder(n).map((i) => sent[i]) : sent,
      zeros,
    );
    this.crcBits = bits;
    this.motherLength = length;
  }

  override toString(): string {
    return `NR-polar(${this.n},${this.k})`;
  }
}

/** Section 5.3.1 */
function motherLengthOf(n: number, coded: number, largestPower: number): number {
  const above = Math.ceil(Math.log2(n));
  const fitting = n <= (9 / 8) * 2 ** (above - 1) && coded / n < 9 / 16 ? above - 1 : above;
  return 2 ** Math.max(5, Math.min(fitting, Math.ceil(Math.log2(8 * coded)), largestPower));
}

/** Sections 5.4.1.1 and 5.4.1.2: repeats the interleaved word, punctures its start, or shortens its end. */
function rateMatching(
  n: number,
  coded: number,
  length: number,
): { sent: number[]; frozen: Set<number>; zeros: number[] } {
  const size = length / 32;
  const order = range(0, length).map((i) => NR_SUB_BLOCK_INTERLEAVER[Math.floor(i / size)] * size + (i % size));
  if (n >= length) return { sent: range(0, n).map((i) => order[i % length]), frozen: new Set(), zeros: [] };
  if (coded / n > 7 / 16)
    return { sent: order.slice(0, n), frozen: new Set(order.slice(n)), zeros: order.slice(n) };
  const weak = Math.ceil(n >= (3 * length) / 4 ? (3 * length) / 4 - n / 2 : (9 * length) / 16 - n / 4);
  return { sent: order.slice(-n), frozen: new Set([...order.slice(0, -n), ...range(0, weak)]), zeros: [] };
}

/** Sections 5.3.1.1 and 5.3.1.2. `free` lists the positions to fill, least reliable first. */
function layoutOf(
  length: number,
  k: number,
  crc: Crc,
  free: readonly number[],
  isUplink: boolean,
  n: number,
): PolarLayout {
  const coded = k + crc.bits;
  const parityPositions = free.slice(0, free.length - coded);
  if (parityPositions.length > 0 && n - coded + PARITY_CHECK_BITS > 192)
    parityPositions[PARITY_CHECK_BITS - 1] = free
      .slice(PARITY_CHECK_BITS)
      .reduce((best, position) => (bitsSet(position) <= bitsSet(best) ? position : best));
  const ascending = free.filter((position) => !parityPositions.includes(position)).sort((a, b) => a - b);
  const skipped = NR_INPUT_INTERLEAVER.length - coded;
  const order = isUplink
    ? range(0, coded)
    : NR_INPUT_INTERLEAVER.filter((i) => i >= skipped).map((i) => i - skipped);
  const positions = range(0, coded).map((bit) => ascending[order.indexOf(bit)]);

  // A parity-check bit is the sum of the earlier message and CRC bits that lie a multiple of five before it.
  const parityOver = (position: number): number =>
    parityPositions.reduce(
      (mask, own, i) =>
        own > position && (own - position) % PARITY_CHECK_PERIOD === 0 ? mask | (1 << (crc.bits + i)) : mask,
      0,
    );
  const coverage = crc
    .coverage(k)
    .map((ofCrc, i) =>
      positions
        .slice(k)
        .reduce(
          (mask, position, c) => ((ofCrc >>> c) & 1 ? mask ^ parityOver(position) : mask),
          ofCrc ^ parityOver(positions[i]),
        ),
    );
  return {
    n: length,
    messagePositions: positions.slice(0, k),
    checkPositions: [...positions.slice(k), ...parityPositions],
    coverage,
  };
}

/** Section 5.4.1.3: writes a triangle row by row, and reads it column by column. */
function triangularOrder(n: number): number[] {
  const side = Math.ceil((Math.sqrt(8 * n + 1) - 1) / 2);
  return range(0, side)
    .flatMap((column) => range(0, side - column).map((row) => row * side - (row * (row - 1)) / 2 + column))
    .filter((i) => i < n);
}
