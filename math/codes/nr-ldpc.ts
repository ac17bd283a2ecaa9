import { range } from "../sequences.js";
import { requireInteger, SettingError } from "../setting-error.js";
import { type BeliefPropagation, Ldpc } from "./ldpc.js";
import { lift } from "./quasi-cyclic.js";
import { RateMatchedCode } from "./rate-matched-code.js";
import { NR_BASE_GRAPHS } from "./standards/nr-base-graphs.js";

/** One transmission of a code block. */
export interface RateMatching {
  /** The bits sent: the standard's E. */
  readonly n: number;
  readonly redundancyVersion?: number;
  /** The standard's Qm, for its bit interleaver; 1 leaves the order as it is. */
  readonly bitsPerSymbol?: number;
}

export interface NrLdpcOptions extends Partial<RateMatching>, BeliefPropagation {
  readonly baseGraph?: 1 | 2;
}

/** In units of Z: the message columns, all columns, and where each redundancy version starts. */
const LAYOUTS = {
  1: { messageColumns: 22, columns: 68, starts: [0, 17, 33, 56] },
  2: { messageColumns: 10, columns: 52, starts: [0, 13, 25, 43] },
} as const;
/** The first rows share the first parity columns. Each later row has a parity column of its own. */
const CORE_ROWS = 4;
const UNSENT_COLUMNS = 2;
const LARGEST_LIFTING = 384;
/** The lifting sizes of each set are one of these times a power of two. */
const SET_BASES = [2, 3, 5, 7, 9, 11, 13, 15];

interface Block {
  readonly k: number;
  readonly baseGraph: 1 | 2;
  readonly z: number;
  readonly set: number;
}

/**
 * One code block of 5G's LDPC code (3GPP TS 38.212, 5.3.2 and 5.4.2), with a full circular buffer. k includes any CRC.
 * Without `n` the word is the whole buffer, less its filler bits.
 */
export class NrLdpc extends RateMatchedCode<Ldpc> {
  readonly baseGraph: 1 | 2;
  readonly liftingSize: number;
  readonly isWholeBuffer: boolean;
  readonly #block: Block;

  constructor(k: number, { n, redundancyVersion, bitsPerSymbol, baseGraph, ...decoding }: NrLdpcOptions = {}) {
    const block = blockFor(k, baseGraph ?? usualBaseGraph(k, n ? k / n : 1 / 3));
    if (n !== undefined && n <= k)
      throw new SettingError("n", `n = ${n} leaves no redundancy beside k = ${k}; raise n or lower k`);
    const buffer = bufferOf(block);
    const columns = n ? select(block, { n, redundancyVersion, bitsPerSymbol }).map((i) => buffer[i]) : buffer;

    // Filler bits are zero, and a check whose own parity bit is not sent tells nothing, so H leaves both out.
    const { z } = block;
    const [firstParity, isSent] = [LAYOUTS[block.baseGraph].messageColumns * z, new Set(columns)];
    const rows = NR_BASE_GRAPHS[block.baseGraph].map((row) =>
      row.map(([column, ...shifts]) => ({ column, shift: shifts[block.set] })),
    );
    const isKept = (row: number): boolean => row < CORE_ROWS * z || isSent.has(firstParity + row);
    const parity = range(0, rows.length * z).filter(isKept);
    const places = new Map(
      [...range(0, k), ...parity.map((row) => firstParity + row)].map((column, i) => [column, i]),
    );
    const checks = lift(rows, z)
      .filter((_, row) => isKept(row))
      .map((check) => check.flatMap((column) => places.get(column) ?? []));
    super(
      new Ldpc({ n: places.size, checks }, decoding, "first"),
      columns.map((column) => places.get(column) as number),
    );
    this.baseGraph = block.baseGraph;
    this.liftingSize = z;
    this.isWholeBuffer = n === undefined;
    this.#block = block;
  }

  /** The positions of the whole buffer that a transmission sends, in order. */
  positionsFor(transmission: RateMatching): number[] {
    return select(this.#block, transmission);
  }

  override toString(): string {
    return `NR-LDPC(${this.n},${this.k})`;
  }
}

/** Section 7.2.2, with k in place of the transport block's size. */
function usualBaseGraph(k: number, rate: number): 1 | 2 {
  return k <= 292 || (k <= 3824 && rate <= 0.67) || (k <= 3840 && rate <= 0.25) ? 2 : 1;
}

/** Section 5.2.2: the least lifting size that holds the message. */
function blockFor(k: number, baseGraph: 1 | 2): Block {
  const most = LAYOUTS[baseGraph].messageColumns * LARGEST_LIFTING;
  if (k > most)
    throw new SettingError(
      "k",
      `a code block of base graph ${baseGraph} holds at most ${most} bits, not ${k}; lower k`,
    );
  requireInteger("k", k, 8, most);
  const used = baseGraph === 1 ? 22 : k > 640 ? 10 : k > 560 ? 9 : k > 192 ? 8 : 6;
  const sizes = SET_BASES.map((base) => base * 2 ** Math.max(0, Math.ceil(Math.log2(k / used / base))));
  const z = Math.min(...sizes);
  return { k, baseGraph, z, set: sizes.indexOf(z) };
}

/** The columns of H in the circular buffer, without the filler bits. */
function bufferOf({ k, baseGraph, z }: Block): number[] {
  const { messageColumns, columns } = LAYOUTS[baseGraph];
  return [...range(UNSENT_COLUMNS * z, k), ...range(messageColumns * z, columns * z)];
}

/** Sections 5.4.2.1 and 5.4.2.2: reads round the buffer, writes that in Qm rows, and sends it column by column. */
function select(block: Block, { n, redundancyVersion = 0, bitsPerSymbol = 1 }: RateMatching): number[] {
  requireInteger("redundancyVersion", redundancyVersion, 0, 3);
  const symbols = n / bitsPerSymbol;
  if (!Number.isInteger(symbols))
    throw new SettingError(
      "bitsPerSymbol",
      `${n} bits are no whole number of ${bitsPerSymbol}-bit symbols; use n = ${bitsPerSymbol * Math.ceil(symbols)}`,
    );
  const buffer = bufferOf(block);
  const firstColumn = (UNSENT_COLUMNS + LAYOUTS[block.baseGraph].starts[redundancyVersion]) * block.z;
  const start = buffer.findIndex((column) => column >= firstColumn);
  return range(0, n).map(
    (i) => (start + (i % bitsPerSymbol) * symbols + Math.floor(i / bitsPerSymbol)) % buffer.length,
  );
}
