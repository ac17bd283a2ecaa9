import type { Fading } from "../../math/channel/fading.js";
import {
  countLayout,
  floatLayout,
  type Layout,
  numberLayout,
  type Row,
  wordLayout,
} from "../../math/memory/layout.js";
import type { Modem } from "../../math/modem/modem.js";
import { requireInteger, SettingError } from "../../math/setting-error.js";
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
  number: NumberShape;
  statistic: StatisticShape;
  fade: FadeShape;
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

  override faultIn([[bits, symbols]]: readonly Row[]): string | undefined {
    return symbols > 0 && bits === 0
      ? "it counts wrong symbols in [1], but no wrong bits in [0]; count those too"
      : undefined;
  }

  toString(): string {
    return `the errors in ${plural(this.bits, "bit")}`;
  }
}

/** One real value, which may be infinite. */
export class NumberShape extends OneRowShape<Float64Array> {
  readonly kind = "number";

  /** A cost, such as energy, is 0 in a round that is not run. */
  constructor(readonly isCost: boolean = false) {
    super();
  }

  get layout(): Layout {
    return numberLayout(1);
  }

  override faultIn([[value]]: readonly Row[]): string | undefined {
    return Number.isNaN(value) ? "NaN is no number" : undefined;
  }

  toString(): string {
    return "a number";
  }
}

export const STATISTIC_FORMS = ["rate", "mean", "ratio"] as const;

export interface StatisticName {
  readonly form: (typeof STATISTIC_FORMS)[number];
  readonly label?: string;
  readonly unit?: string;
}

/** [x, y], of which the runtime reports Σx / Σy. For a mean y is 1, and for a rate x is also 0 or 1. */
export class StatisticShape extends OneRowShape<Float64Array> {
  readonly kind = "statistic";

  /** A point runs on until the counter's own `rule` is met too. */
  constructor(
    readonly name: StatisticName,
    readonly rule: { readonly errors?: number; readonly precision?: number } = {},
  ) {
    super();
  }

  get layout(): Layout {
    return numberLayout(2);
  }

  toString(): string {
    return `the terms of a ${this.name.form}`;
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

/** One of several words in a signal. */
export interface Sender {
  readonly payload: WordShape;
  readonly amplitude: number;
  /** The antenna that sends it, from 0; by default each sender has the next. */
  readonly antenna?: number;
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
    /** Set where several signals are superposed or added. */
    readonly senders?: readonly Sender[],
    /** A modem that sends the same blocks, from which importance sampling learns the likely errors. */
    readonly modem?: () => Modem | undefined,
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

/** Rayleigh fading, since a detector cannot tell antennas apart when H is all ones. */
const referenceFading = (fading?: Fading): Fading | undefined =>
  fading && { coherence: fading.coherence, riceFactor: 0 };

/** A channel's gains: `fade[receiver][sender].re[use]`. With one use, they hold for the whole frame. */
export class FadeShape extends Shape<Samples[][]> {
  readonly kind = "fade";

  constructor(
    readonly receivers: number,
    readonly senders: number,
    readonly uses: number = 1,
    /** How it was drawn, where that is known. */
    readonly fading?: Fading,
  ) {
    super();
  }

  override get noiseless(): FadeShape {
    return new FadeShape(this.receivers, this.senders, this.uses, referenceFading(this.fading));
  }

  get layout(): Layout {
    return floatLayout(2 * this.receivers * this.senders, this.uses);
  }

  view(rows: Row[]): Samples[][] {
    const gains = complexRows(rows);
    return Array.from({ length: this.receivers }, () => gains.splice(0, this.senders));
  }

  rowsOf(data: Samples[][]): Row[] {
    return realRows(data.flat());
  }

  toString(): string {
    return `a ${this.receivers}×${this.senders} fade for ${this.uses === 1 ? "the frame" : `${this.uses} channel uses`}`;
  }
}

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
    /** True if H is known to be the same throughout a frame. */
    readonly isQuasiStatic: boolean = fading !== undefined && fading.coherence >= signal.uses,
  ) {
    super();
    if (!(n0 >= 0))
      throw new SettingError("type", `N0 cannot be ${n0}; give a ReceivedShape a number from 0 up`);
    if (snrPer !== undefined && !SNR_CONVENTIONS.includes(snrPer))
      throw new SettingError("type", `an SNR cannot be per "${snrPer}"; use "symbol", "bit" or "total-bit"`);
  }

  /** The same reception, where H is or is not known to hold for the frame. */
  held(isQuasiStatic: boolean): ReceivedShape {
    const { signal, antennas, n0, snrPer, fading, snrEnergy } = this;
    return new ReceivedShape(signal, antennas, n0, snrPer, fading, snrEnergy, isQuasiStatic);
  }

  override get noiseless(): ReceivedShape {
    return new ReceivedShape(
      this.signal,
      this.antennas,
      0,
      this.snrPer,
      referenceFading(this.fading),
      this.snrEnergy,
      this.isQuasiStatic,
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
  number: (): NumberShape => new NumberShape(),
  fade: (receivers: number, senders: number, uses?: number): FadeShape =>
    new FadeShape(receivers, senders, uses),
};
