import { floatLayout } from "../memory/layout.js";
import { type BatchWork, type FrameBuffer, inSequence, type Workspace } from "../memory/workspace.js";
import { sum } from "../sequences.js";
import { SettingError } from "../setting-error.js";
import { type Complex, type Detector, type DetectorOptions, Modem } from "./modem.js";

const MOST_LABELS = 2 ** 16;

/** Any modem, as a table: `table[label][slot][antenna]` is what is sent. It is detected by trying every label. */
export class TableModem extends Modem {
  readonly bitsPerLabel: number;
  readonly antennas: number;
  readonly energyPerBlock: number;
  override readonly slots: number;

  constructor(
    readonly table: readonly (readonly (readonly Complex[])[])[],
    readonly name: string = `a table of ${table.length} labels`,
  ) {
    super();
    this.bitsPerLabel = Math.log2(table.length);
    if (!Number.isInteger(this.bitsPerLabel) || table.length < 2 || table.length > MOST_LABELS)
      throw new SettingError(
        "type",
        `the table has ${table.length} labels; give a power of two from 2 to ${MOST_LABELS}`,
      );
    [this.slots, this.antennas] = [table[0].length, table[0][0]?.length];
    const isWhole = (vector: readonly Complex[]): boolean =>
      vector.length === this.antennas && vector.every(({ re, im }) => Number.isFinite(re + im));
    if (!this.antennas || !table.every((block) => block.length === this.slots && block.every(isWhole)))
      throw new SettingError(
        "type",
        "the table's entries differ in size; give every label a list of slots, each with an { re, im } for every antenna",
      );
    this.energyPerBlock = sum(table.flat(2).map(({ re, im }) => re * re + im * im)) / table.length;
  }

  override transmit([label]: readonly number[]): Complex[][] {
    return this.table[label].map((vector) => [...vector]);
  }

  override mapper(labels: FrameBuffer, signal: FrameBuffer): BatchWork {
    const { workspace } = labels;
    const table = this.#load(workspace);
    return ({ count }) =>
      workspace.kernels.mapByTable(table, this.slots, labels.pointer, signal.pointer, count);
  }

  override detector(received: FrameBuffer, { receivers }: DetectorOptions): Detector {
    const { workspace } = received;
    const table = this.#load(workspace);
    const measure =
      (distances: FrameBuffer): BatchWork =>
      ({ count }) =>
        workspace.kernels.measureByTable(
          table,
          this.slots,
          this.antennas,
          received.pointer,
          receivers,
          distances.pointer,
          count,
        );
    return {
      measure,
      decide: (labels) => {
        const distances = workspace.frames(floatLayout(labels.layout.length, this.table.length));
        return inSequence(measure(distances), ({ count }) =>
          workspace.kernels.leastLabels(distances.pointer, labels.pointer, count),
        );
      },
    };
  }

  override toString(): string {
    return this.name;
  }

  #load(workspace: Workspace): number {
    return workspace.shared(this, () => workspace.floats(this.table.flat(2).flatMap(({ re, im }) => [re, im])));
  }
}
