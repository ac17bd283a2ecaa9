import type { Workspace } from "./workspace.js";

export type Row = Uint16Array | Uint32Array | Float32Array;

/** How one frame lies in memory; see `Frames` in kernels/memory.ts. */
export interface Layout {
  readonly element: typeof Uint16Array | typeof Uint32Array | typeof Float32Array;
  readonly rows: number;
  readonly length: number;
  readonly pitch: number;
  readonly m: number;
}

const roundUp = (value: number, step: number): number => Math.ceil(value / step) * step;

export function wordLayout(m: number, length: number): Layout {
  return { element: Uint16Array, rows: 1, length, pitch: roundUp(length, 16), m };
}

export function floatLayout(rows: number, length: number): Layout {
  return { element: Float32Array, rows, length, pitch: roundUp(length, 4), m: 0 };
}

export function countLayout(length: number): Layout {
  return { element: Uint32Array, rows: 1, length, pitch: roundUp(length, 4), m: 0 };
}

export function frameBytes({ element, rows, pitch }: Layout): number {
  return rows * pitch * element.BYTES_PER_ELEMENT;
}

/** One port's frames for a batch. Kernels take its `pointer`. */
export class FrameBuffer {
  #pointer = 0;
  #data = 0;

  /** A buffer that `waits` takes no memory until it is used. */
  constructor(
    readonly workspace: Workspace,
    readonly layout: Layout,
    readonly capacity: number,
    waits = false,
  ) {
    if (!waits) this.#allocate();
  }

  get pointer(): number {
    return this.#pointer || this.#allocate();
  }

  /** Views, not copies, of the rows of the frame in one slot of the batch. */
  rows(slot: number): Row[] {
    const { rows, length, pitch } = this.layout;
    const all = this.elements();
    return Array.from({ length: rows }, (_, row) => {
      const start = (slot * rows + row) * pitch;
      return all.subarray(start, start + length);
    });
  }

  /** The whole batch, padding included. */
  elements(): Row {
    const { element, rows, pitch } = this.layout;
    void this.pointer;
    return new (element as typeof Uint16Array)(this.workspace.memory, this.#data, this.capacity * rows * pitch);
  }

  #allocate(): number {
    const { workspace, layout, capacity } = this;
    const { rows, length, pitch, m } = layout;
    this.#data = workspace.kernels.allocate(frameBytes(layout) * capacity);
    this.#pointer = workspace.kernels.newFrames(this.#data, frameBytes(layout), rows, length, pitch, m);
    return this.#pointer;
  }
}
