import type { BatchWork, FrameBuffer, Workspace } from "../memory/workspace.js";
import { range } from "../sequences.js";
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

  /** vector·M */
  apply(vector: ArrayLike<number>): Uint16Array {
    const product = new Uint16Array(this.columns);
    for (let i = 0; i < this.rows; i++) this.#addMultiple(product, vector[i], this.row(i));
    return product;
  }

  /** Reduced row echelon form without its zero rows. Pivots are sought in the columns of `order`, in that order. */
  reduced(order: readonly number[] = range(0, this.columns)): { matrix: Matrix; pivots: number[] } {
    const rows = range(0, this.rows).map((i) => this.row(i).slice());
    const pivots: number[] = [];
    for (const column of order) {
      const top = pivots.length;
      const found = rows.findIndex((row, i) => i >= top && row[column] !== 0);
      if (found < 0) continue;
      const pivot = rows[found].map((entry) => this.field.divide(entry, rows[found][column]));
      [rows[found], rows[top]] = [rows[top], pivot];
      for (const row of rows) if (row !== pivot) this.#addMultiple(row, row[column], pivot);
      pivots.push(column);
    }
    return { matrix: new Matrix(this.field, pivots.length, this.columns, (i, j) => rows[i][j]), pivots };
  }

  /** The inverse of a square matrix of full rank. */
  inverse(): Matrix {
    const { field, rows: size } = this;
    const augmented = new Matrix(field, size, 2 * size, (i, j) =>
      j < size ? this.at(i, j) : Number(j - size === i),
    );
    const { matrix } = augmented.reduced();
    return new Matrix(field, size, size, (i, j) => matrix.at(i, size + j));
  }

  #addMultiple(target: Uint16Array, factor: number, row: Uint16Array): void {
    if (factor === 1) for (let j = 0; j < row.length; j++) target[j] ^= row[j];
    else if (factor !== 0)
      for (let j = 0; j < row.length; j++) target[j] ^= this.field.multiply(factor, row[j]);
  }

  /** outputs = inputs·M, on the first `rows` symbols of each input. */
  multiplier(inputs: FrameBuffer, outputs: FrameBuffer): BatchWork {
    const { workspace } = inputs;
    const map = this.load(workspace);
    return ({ count }) =>
      workspace.kernels.applyLinearMap(map, this.rows, inputs.pointer, outputs.pointer, count);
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
