import type { FrameBuffer } from "../memory/frame-buffer.js";
import type { BatchWork, Workspace } from "../memory/workspace.js";
import { firstRepeat, range, sum } from "../sequences.js";
import { SettingError } from "../setting-error.js";
import { type Complex, Modem, reverseBits, tableMapper } from "./modem.js";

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

  override detector(received: FrameBuffer, receivers: number, labels: FrameBuffer): BatchWork {
    const { workspace } = received;
    const [points, onlySet] = [this.load(workspace), workspace.integers([0])];
    return ({ count }) =>
      workspace.kernels.detectSpatial(
        points,
        onlySet,
        0,
        1,
        received.pointer,
        receivers,
        1,
        labels.pointer,
        count,
      );
  }

  /** The address of this constellation as the kernels search it. */
  load(workspace: Workspace): number {
    return workspace.shared(this, () => {
      const { points } = this;
      const labels = range(0, this.order).sort(
        (a, b) => points[a].re - points[b].re || points[a].im - points[b].im,
      );
      const sorted = labels.map((label) => points[label]);
      const { columns, rows, spacing } = gridOf(sorted);
      const coordinates = workspace.floats(sorted.flatMap(({ re, im }) => [re, im]));
      return workspace.kernels.newConstellation(
        this.order,
        coordinates,
        workspace.symbols(labels),
        columns,
        rows,
        spacing,
      );
    });
  }

  override toString(): string {
    return this.name;
  }
}

/** The centred rectangular grid that the sorted points fill; it has no columns if they fill none. */
function gridOf(sorted: readonly Complex[]): { columns: number; rows: number; spacing: number } {
  const rows = sorted.filter(({ re }) => re === sorted[0].re).length;
  const columns = sorted.length / rows;
  const spacing = Math.hypot(sorted[1].re - sorted[0].re, sorted[1].im - sorted[0].im);
  const onGrid = ({ re, im }: Complex, i: number): boolean =>
    Math.hypot(
      re - spacing * (Math.floor(i / rows) - (columns - 1) / 2),
      im - spacing * ((i % rows) - (rows - 1) / 2),
    ) < 1e-9;
  return { columns: sorted.every(onGrid) ? columns : 0, rows, spacing };
}
