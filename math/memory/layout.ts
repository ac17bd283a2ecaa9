export type Row = Uint16Array | Uint32Array | Float32Array | Float64Array;

/** How one frame lies in memory; see `Frames` in kernels/memory.ts. */
export interface Layout {
  readonly element: typeof Uint16Array | typeof Uint32Array | typeof Float32Array | typeof Float64Array;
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

/** One or two numbers in double precision. */
export function numberLayout(length: 1 | 2): Layout {
  return { element: Float64Array, rows: 1, length, pitch: 2, m: 0 };
}

export function frameBytes({ element, rows, pitch }: Layout): number {
  return rows * pitch * element.BYTES_PER_ELEMENT;
}
