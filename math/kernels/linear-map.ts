import { Field } from "./field";
import { clearVectors, Frames, Integers, newNumbers, newSymbols, Symbols } from "./memory";

/** Tables larger than this would be slower to build and fetch than multiplying. */
const TABLE_LIMIT_BYTES: i64 = 8 << 20;

/**
 * y = x·M over GF(2^m): parity, syndromes and polynomial evaluation are all of this form.
 * Every multiple of every row of M is tabulated, so a product is an XOR of table rows.
 * Symbols of more than 6 bits are split into 4-bit digits to keep the table small.
 */
@unmanaged @final
export class LinearMap {
  field: Field;
  matrix: Symbols;
  columns: i32;
  /** Symbols per table row and per output: `columns` rounded up to 16. */
  pitch: i32;
  digits: i32;
  digitBits: i32;
  /** Null when the table would be too large. */
  table: Symbols | null;
  chosenRows: Integers;

  /** Takes the first `length` rows of M. */
  apply(input: Symbols, length: i32, output: Symbols): void {
    if (!this.table) return this.multiplyOut(input, length, output);
    const table = changetype<Symbols>(this.table), pitch = this.pitch, chosenRows = this.chosenRows;
    const chosen = this.chooseRows(input, length);
    for (let column = 0; column < pitch; column += 16) {
      const slice = table.from(column);
      let low = i32x4.splat(0), high = low;
      for (let i = 0; i < chosen; i++) {
        const row = slice.from(chosenRows[i]);
        low = v128.xor(low, row.vector(0));
        high = v128.xor(high, row.vector(8));
      }
      output.setVector(column, low);
      output.setVector(column + 8, high);
    }
  }

  @inline private chooseRows(input: Symbols, length: i32): i32 {
    const digits = this.digits, digitBits = this.digitBits, pitch = this.pitch, chosenRows = this.chosenRows;
    if (digits == 1) {
      for (let i = 0; i < length; i++) chosenRows[i] = ((i << digitBits) + input[i]) * pitch;
      return length;
    }
    let chosen = 0;
    for (let i = 0; i < length; i++) {
      for (let digit = 0, rest = input[i]; digit < digits; digit++, chosen++, rest >>= 4) {
        chosenRows[chosen] = ((chosen << 4) + (rest & 15)) * pitch;
      }
    }
    return chosen;
  }

  private multiplyOut(input: Symbols, length: i32, output: Symbols): void {
    const field = this.field, columns = this.columns;
    clearVectors(output.address(0), 2 * this.pitch);
    for (let i = 0; i < length; i++) {
      const row = this.matrix.from(i * columns), factor = input[i];
      for (let j = 0; j < columns; j++) output[j] ^= field.multiply(factor, row[j]);
    }
  }
}

/** `inputBits` is m, or 1 where the input is binary. */
export function newLinearMap(field: Field, matrix: Symbols, rows: i32, columns: i32, inputBits: i32): LinearMap {
  const digitBits = inputBits <= 6 ? inputBits : 4;
  const digits = (inputBits + digitBits - 1) / digitBits, pitch = (columns + 15) & ~15;
  const tableRows = (rows * digits) << digitBits;
  const table = <i64>tableRows * pitch * 2 <= TABLE_LIMIT_BYTES ? newSymbols(tableRows * pitch) : null;
  for (let index = 0; table && index < tableRows; index++) {
    const place = index >> digitBits, row = matrix.from((place / digits) * columns);
    const factor = (index & ((1 << digitBits) - 1)) << ((place % digits) * digitBits);
    if (factor >> inputBits) continue;
    for (let j = 0; j < columns; j++) table[index * pitch + j] = field.multiply(factor, row[j]);
  }
  return { field, matrix, columns, pitch, digits, digitBits, table, chosenRows: newNumbers<i32>(rows * digits) };
}

export function applyLinearMap(map: LinearMap, rows: i32, inputs: Frames, outputs: Frames, count: i32): void {
  for (let frame = 0; frame < count; frame++) map.apply(inputs.word(frame), rows, outputs.word(frame));
}
