import type { BatchWork, FrameBuffer } from "../memory/workspace.js";
import { firstRepeat, sum } from "../sequences.js";
import { SettingError } from "../setting-error.js";
import { type Complex, type Detector, type DetectorOptions, Modem, reverseBits, tableMapper } from "./modem.js";
import { spatialDetector } from "./spatial-detector.js";

const MAXIMUM_ORDER = 4096;

/** log2(order), for an order that a constellation can have. */
export function bitsOfOrder(order: number, setting = "order"): number {
  const bits = Math.log2(order);
  if (Number.isInteger(bits) && order >= 2 && order <= MAXIMUM_ORDER) return bits;
  throw new SettingError(
    setting,
    `a constellation cannot have ${order} points; use a power of two from 2 to ${MAXIMUM_ORDER}`,
  );
}

/** Points in the plane, scaled to unit mean energy and sent from one antenna. */
export class Constellation extends Modem {
  readonly antennas = 1;
  readonly energyPerBlock = 1;
  readonly order: number;
  readonly bitsPerLabel: number;
  /** The point of each label. */
  readonly points: readonly Complex[];

  /** Entry i of `table` is sent for the bits of i, first bit most significant. */
  constructor(
    table: readonly Complex[],
    readonly name: string = `a table of ${table.length} points`,
  ) {
    super();
    this.order = table.length;
    this.bitsPerLabel = bitsOfOrder(table.length, "points");
    const repeat = firstRepeat(table.map(({ re, im }) => `[${re}, ${im}]`));
    if (repeat) throw new SettingError("points", `the point ${repeat} occurs twice; give each label its own`);
    const amplitude = Math.sqrt(sum(table.map(({ re, im }) => re * re + im * im)) / table.length);
    this.points = table.map((_, label) => {
      const { re, im } = table[reverseBits(label, this.bitsPerLabel)];
      return { re: re / amplitude, im: im / amplitude };
    });
  }

  override transmit([label]: readonly number[]): Complex[][] {
    return [[this.points[label]]];
  }

  override mapper(labels: FrameBuffer, signal: FrameBuffer): BatchWork {
    return tableMapper(this, labels, signal);
  }

  override detector(received: FrameBuffer, options: DetectorOptions): Detector {
    return spatialDetector(this.points, [[0]], 1, received, options);
  }

  override toString(): string {
    return this.name;
  }
}
