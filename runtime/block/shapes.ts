import type { Fading } from "../../math/channel/fading-channel.js";
import { countLayout, floatLayout, type Layout, type Row, wordLayout } from "../../math/memory/layout.js";
import { requireInteger } from "../../math/setting-error.js";
import { plural } from "../text/phrases.js";

/** What a port carries in every frame. Two shapes fit when their descriptions are equal. */
export abstract class Shape<Data = unknown> {
  abstract readonly kind: Kind;
  abstract get layout(): Layout;
  /** Arranges a frame's rows as blocks see them. */
  abstract view(rows: Row[]): Data;
  /** The inverse of `view`. */
  abstract rowsOf(data: Data): Row[];
  abstract toString(): string;

  /** The same port in the noiseless reference run. */
  get noiseless(): Shape<Data> {
    return this;
  }

  /** Why a frame that a user's code wrote cannot go on to the kernels, if it cannot. */
  faultIn(rows: readonly Row[]): string | undefined {
    const { m } = this.layout;
    for (const row of rows) {
      for (let i = 0; i < row.length; i++) {
        if (m > 0 ? row[i] >> m : !Number.isFinite(row[i]))
          return `${row[i]} at index ${i} does not fit ${this}`;
      }
    }
    return undefined;
  }
}

export interface ShapeOfKind {
  bits: WordShape;
  symbols: WordShape;
  signal: SignalShape;
  received: ReceivedShape;
  metrics: MetricsShape;
  llrs: LlrsShape;
  flag: FlagShape;
  errors: ErrorsShape;
}

export type Kind = keyof ShapeOfKind;
export type DataOfKind<K extends Kind> = ReturnType<ShapeOfKind[K]["view"]>;

abstract class OneRowShape<Data extends Row> extends Shape<Data> {
  view([row]: Row[]): Data {
    return row as Data;
  }

  rowsOf(data: Data): Row[] {
    return [data];
  }
}

/** Symbols of GF(2^m). Bits are the case m = 1. */
export class WordShape extends OneRowShape<Uint16Array> {
  readonly kind: "bits" | "symbols";
  /** The user's bits that the word stands for, which is what Eb/N0 divides by. Redundancy adds none. */
  readonly informationBits: number;

  constructor(
    readonly m: number,
    readonly length: number,
    informationBits: number = Infinity,
    /** For a word that comes straight from a binary symmetric channel: the chance that a bit is flipped. */
    readonly crossoverProbability?: number,
  ) {
    super();
    requireInteger("m", m, 1, 16);
    requireInteger("length", length, 1, 2 ** 30);
    this.kind = m === 1 ? "bits" : "symbols";
    this.informationBits = Math.min(informationBits, this.bits);
  }

  get bits(): number {
    return this.m * this.length;
  }

  get layout(): Layout {
    return wordLayout(this.m, this.length);
  }

  override get noiseless(): WordShape {
    return this.crossoverProbability ? new WordShape(this.m, this.length, this.informationBits, 0) : this;
  }

  /** The same information in a word of another length. */
  withLength(length: number): WordShape {
    return new WordShape(this.m, length, this.informationBits);
  }

  toString(): string {
    return plural(this.length, this.m === 1 ? "bit" : `GF(${2 ** this.m}) symbol`);
  }
}

/** One value: 1 when raised, else 0. */
export class FlagShape extends OneRowShape<Uint16Array> {
  readonly kind = "flag";

  get layout(): Layout {
    return wordLayout(1, 1);
  }

  toString(): string {
    return "a flag";
  }
}

/** [wrong bits, wrong symbols] among so many. The runtime tallies every counter's port of this kind. */
export class ErrorsShape extends OneRowShape<Uint32Array> {
  readonly kind = "errors";

  /** With no `symbols`, only bits are reported. */
  constructor(
    readonly bits: number,
    readonly symbols: number = 0,
  ) {
    super();
  }

  get layout(): Layout {
    return countLayout(2);
  }

  toString(): string {
    return `the errors in ${plural(this.bits, "bit")}`;
  }
}

/** Complex samples, one for each channel use. */
export interface Samples {
  readonly re: Float32Array;
  readonly im: Float32Array;
}

function complexRows(rows: Row[]): Samples[] {
  return Array.from(
    { length: rows.length / 2 },
    (_, i) => ({ re: rows[2 * i], im: rows[2 * i + 1] }) as Samples,
  );
}

function realRows(rows: readonly Samples[]): Float32Array[] {
  return rows.flatMap(({ re, im }) => [re, im]);
}

/** What the antennas send: `signal[antenna].re[use]`. */
export class SignalShape extends Shape<Samples[]> {
  readonly kind = "signal";

  /** `energy` is the frame's nominal energy, and `payload` the word that a detector should give back. */
  constructor(
    readonly antennas: number,
    readonly uses: number,
    readonly energy: number,
    readonly payload: WordShape,
    /** Where several senders are superposed: what each antenna's sender sent, and its amplitude. */
    readonly senders?: readonly { readonly payload: WordShape; readonly amplitude: number }[],
  ) {
    super();
  }

  get layout(): Layout {
    return floatLayout(2 * this.antennas, this.uses);
  }

  view(rows: Row[]): Samples[] {
    return complexRows(rows);
  }

  rowsOf(data: Samples[]): Row[] {
    return realRows(data);
  }

  toString(): string {
    return `a signal of ${plural(this.uses, "channel use")} from ${plural(this.antennas, "antenna")}`;
  }
}

/** y = Hx + n as the receiver knows it: `y[receiver]`, `h[receiver][sender]`, and the variance of n. */
export interface Reception {
  readonly y: Samples[];
  readonly h: Samples[][];
  readonly n0: number;
}

export const SNR_CONVENTIONS = ["symbol", "bit", "total-bit"] as const;
export type SnrConvention = (typeof SNR_CONVENTIONS)[number];

const FAST_RAYLEIGH: Fading = { coherence: 1, riceFactor: 0 };

export class ReceivedShape extends Shape<Reception> {
  readonly kind = "received";

  /** `snrPer` records how the channel's SNR was given, so that tables and plots can name it. */
  constructor(
    readonly signal: SignalShape,
    readonly antennas: number,
    readonly n0: number,
    readonly snrPer?: SnrConvention,
    /** How H was drawn, while it is still a channel's own. */
    readonly fading?: Fading,
    /** The energy that the SNR is measured in: N0 = snrEnergy / 10^(snr/10). */
    readonly snrEnergy: number | undefined = snrPer === "symbol" ? 1 : undefined,
  ) {
    super();
  }

  /** It fades, since a detector cannot tell antennas apart when H is all ones. */
  override get noiseless(): ReceivedShape {
    return new ReceivedShape(
      this.signal,
      this.antennas,
      0,
      this.snrPer,
      this.fading && FAST_RAYLEIGH,
      this.snrEnergy,
    );
  }

  get layout(): Layout {
    return floatLayout(2 * this.antennas * (1 + this.signal.antennas), this.signal.uses);
  }

  view(rows: Row[]): Reception {
    const gains = complexRows(rows);
    const y = gains.splice(0, this.antennas);
    return { y, h: y.map(() => gains.splice(0, this.signal.antennas)), n0: this.n0 };
  }

  rowsOf({ y, h }: Reception): Row[] {
    return realRows([...y, ...h.flat()]);
  }

  toString(): string {
    return `${plural(this.signal.uses, "channel use")} received over a ${this.antennas}×${this.signal.antennas} channel`;
  }
}

/** `metrics[label][value]` is −ln P(y | value), less the least in its row. Labels count bits as symbols do. */
export class MetricsShape extends Shape<Float32Array[]> {
  readonly kind = "metrics";

  constructor(
    readonly payload: WordShape,
    readonly bitsPerLabel: number,
    readonly labels: number,
  ) {
    super();
  }

  get layout(): Layout {
    return floatLayout(this.labels, 2 ** this.bitsPerLabel);
  }

  view(rows: Row[]): Float32Array[] {
    return rows as Float32Array[];
  }

  rowsOf(data: Float32Array[]): Row[] {
    return data;
  }

  override faultIn(rows: readonly Row[]): string | undefined {
    const bad = rows.findIndex((row) => !row.includes(0) || row.some((metric) => metric < 0));
    return (
      super.faultIn(rows) ??
      (bad < 0 ? undefined : `the least metric of label ${bad} is not 0; subtract it from the label's row`)
    );
  }

  toString(): string {
    return `the metrics of ${this.payload} in ${this.bitsPerLabel}-bit labels`;
  }
}

/** ln P(0)/P(1) for each bit of a word. */
export class LlrsShape extends OneRowShape<Float32Array> {
  readonly kind = "llrs";

  constructor(readonly payload: WordShape) {
    super();
  }

  get layout(): Layout {
    return floatLayout(1, this.payload.bits);
  }

  toString(): string {
    return `the LLRs of ${this.payload}`;
  }
}

export const shape = {
  bits: (length: number): WordShape => new WordShape(1, length),
  symbols: (m: number, length: number): WordShape => new WordShape(m, length),
  flag: (): FlagShape => new FlagShape(),
  errors: (bits: number, symbols?: number): ErrorsShape => new ErrorsShape(bits, symbols),
};
