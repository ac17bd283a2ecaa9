import type { Workspace } from "../memory/workspace.js";
import type { GaloisField } from "./galois-field.js";

/** A matrix over GF(2^m). Vectors are rows: y = x·M. */
export class Matrix {
  readonly #entries: Uint16Array;

  constructor(
    readonly field: GaloisField,
    readonly rows: number,
    readonly columns: number,
    entry?: (row: number, column: number) => number,
  ) {
    this.#entries = new Uint16Array(rows * columns);
    for (let i = 0; entry && i < rows; i++) {
      for (let j = 0; j < columns; j++) this.#entries[i * columns + j] = entry(i, j);
    }
  }

  /** A view: writing to it changes the matrix. */
  row(i: number): Uint16Array {
    return this.#entries.subarray(i * this.columns, (i + 1) * this.columns);
  }

  at(row: number, column: number): number {
    return this.#entries[row * this.columns + column];
  }

  /** The address of this matrix as a kernel's linear map, for inputs of `inputBits` bits a symbol. */
  load(workspace: Workspace, inputBits: number = this.field.m): number {
    return workspace.shared(this, () =>
      workspace.kernels.newLinearMap(
        this.field.load(workspace),
        workspace.symbols(this.#entries),
        this.rows,
        this.columns,
        inputBits,
      ),
    );
  }
}
