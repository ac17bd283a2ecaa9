import { addRows } from "./bit-rows";
import { Field } from "./field";
import { allocate, clearVectors, Frames, Symbols } from "./memory";

/** Tables larger than this would be slower to build and fetch than multiplying. */
const TABLE_LIMIT_BYTES: i64 = 8 << 20;

/** A row of the table is two vectors. */
const ROW_BYTES = 32;

/**
 * y = x·M over GF(2^m): parity, syndromes and polynomial evaluation are all of this form.
 * Every multiple of every row of M is tabulated, so a product is an XOR of table rows. There is a table for each slice
 * of columns that fills a row, in bytes where m allows. Symbols of more than 6 bits are split into 4-bit digits.
 */
@unmanaged @final
export class LinearMap {
  field: Field;
  matrix: Symbols;
  columns: i32;
  /** Symbols in an output: `columns` rounded up to 16. */
  pitch: i32;
  digits: i32;
  digitBits: i32;
  /** Zero when the tables would be too large. */
  tables: usize;
  tableBytes: i32;

  /** Takes the first `length` rows of M. */
  apply(input: Symbols, length: i32, output: Symbols): void {
    if (!this.tables) return this.multiplyOut(input, length, output);
    const pitch = this.pitch, isNarrow = this.field.m <= 8, digits = this.digits, step = ROW_BYTES << this.digitBits;
    for (let column = 0, table = this.tables; column < pitch; column += isNarrow ? 32 : 16, table += this.tableBytes) {
      let low = i32x4.splat(0), high = low, multiples = table;
      if (digits == 1) {
        for (let i = 0; i < length; i++, multiples += step) {
          const row = multiples + input[i] * ROW_BYTES;
          low = v128.xor(low, v128.load(row));
          high = v128.xor(high, v128.load(row, 16));
        }
      } else {
        for (let i = 0; i < length; i++) {
          for (let left = digits, rest = input[i]; left > 0; left -= 2, rest >>= 8, multiples += 2 * step) {
            const first = multiples + (rest & 15) * ROW_BYTES, second = multiples + step + ((rest >> 4) & 15) * ROW_BYTES;
            low = v128.xor(low, v128.xor(v128.load(first), v128.load(second)));
            high = v128.xor(high, v128.xor(v128.load(first, 16), v128.load(second, 16)));
          }
        }
      }
      output.setVector(column, isNarrow ? i16x8.extend_low_i8x16_u(low) : low);
      output.setVector(column + 8, isNarrow ? i16x8.extend_high_i8x16_u(low) : high);
      if (!isNarrow || column + 16 == pitch) continue;
      output.setVector(column + 16, i16x8.extend_low_i8x16_u(high));
      output.setVector(column + 24, i16x8.extend_high_i8x16_u(high));
    }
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
  const digitBits = inputBits <= 6 ? inputBits : 4, digits = inputBits <= 6 ? 1 : inputBits <= 8 ? 2 : 4;
  const isNarrow = field.m <= 8, width = isNarrow ? 32 : 16, slices = (columns + width - 1) / width;
  const tableBytes = (<i64>rows * digits * ROW_BYTES) << digitBits;
  const tables = tableBytes * slices <= TABLE_LIMIT_BYTES ? allocate(<f64>(tableBytes * slices)) : 0;
  for (let first = 0, multiples = tables; tables && first < columns; first += width) {
    for (let place = 0; place < rows * digits; place++, multiples += ROW_BYTES << digitBits) {
      const entries = matrix.from((place / digits) * columns + first), shift = (place % digits) * digitBits;
      // The multiple by a sum is the sum of the multiples, so only powers of two are multiplied out.
      for (let digit = 1; digit < 1 << min(digitBits, max(inputBits - shift, 0)); digit++) {
        const row = multiples + digit * ROW_BYTES, lowest = digit & -digit;
        if (digit > lowest) addRows(row, multiples + lowest * ROW_BYTES, multiples + (digit ^ lowest) * ROW_BYTES, ROW_BYTES);
        for (let j = 0; digit == lowest && j < min(width, columns - first); j++) {
          if (isNarrow) store<u8>(row + j, field.multiply(digit << shift, entries[j]));
          else store<u16>(row + 2 * j, field.multiply(digit << shift, entries[j]));
        }
      }
    }
  }
  return { field, matrix, columns, pitch: (columns + 15) & ~15, digits, digitBits, tables, tableBytes: <i32>tableBytes };
}

export function applyLinearMap(map: LinearMap, rows: i32, inputs: Frames, outputs: Frames, count: i32): void {
  for (let frame = 0; frame < count; frame++) map.apply(inputs.word(frame), rows, outputs.word(frame));
}
