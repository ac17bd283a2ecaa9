import { allocate, copyVectors, Integers, newNumbers } from "./memory";

@inline export function bitAt(row: usize, bit: i32): i32 { return (<i32>load<u8>(row + (bit >> 3)) >> (bit & 7)) & 1; }

/** Up to 16 bits from any position. */
@inline export function bitsAt(row: usize, bit: i32, mask: i32): i32 { return (load<i32>(row + (bit >> 3)) >> (bit & 7)) & mask; }

/** target = a + b. `bytes` is a multiple of 32. */
@inline
export function addRows(target: usize, a: usize, b: usize, bytes: i32): void {
  for (let i: usize = 0; i < <usize>bytes; i += 32) {
    v128.store(target + i, v128.xor(v128.load(a + i), v128.load(b + i)));
    v128.store(target + i, v128.xor(v128.load(a + i, 16), v128.load(b + i, 16)), 16);
  }
}

/** A matrix over GF(2), with its rows packed. */
@unmanaged @final
export class BitRows {
  data: usize;
  count: i32;
  stride: i32;
  /** The pivot column of each row after `reduce`, or −1. */
  pivots: Integers;
  holders: Integers;
  /** The bits that any row has. */
  support: usize;

  @inline row(i: i32): usize { return this.data + <usize>(i * this.stride); }

  /** Gauss-Jordan elimination, taking pivots from `columns` in that order. Returns the rank found. */
  reduce(columns: Integers, length: i32): i32 {
    const count = this.count, stride = this.stride, data = this.data, pivots = this.pivots, holders = this.holders;
    for (let i = 0; i < count; i++) pivots[i] = -1;
    let rank = 0;
    for (let c = 0; c < length && rank < count; c++) {
      const column = columns[c], bytes = data + (column >> 3), shift = column & 7;
      let pivot = 0;
      while (pivot < count && !((<i32>load<u8>(bytes + pivot * stride) >> shift) & (pivots[pivot] >>> 31))) pivot++;
      if (pivot == count) continue;
      pivots[pivot] = column;
      rank++;
      // Half the rows have the bit, at random, so they are listed first without a branch.
      let held = 0;
      for (let i = 0, at = 0; i < count; i++, at += stride) {
        holders[held] = at;
        held += (<i32>load<u8>(bytes + at) >> shift) & i32(i != pivot);
      }
      const source = data + pivot * stride;
      for (let i: usize = 0; i < <usize>stride; i += 32) {
        const low = v128.load(source + i), high = v128.load(source + i, 16);
        for (let h = 0; h < held; h++) {
          const target = data + holders[h] + i;
          v128.store(target, v128.xor(v128.load(target), low));
          v128.store(target, v128.xor(v128.load(target, 16), high), 16);
        }
      }
    }
    return rank;
  }
}

export function newBitRows(data: usize, count: i32, stride: i32): BitRows {
  const support = allocate(stride);
  for (let at: usize = 0; at < <usize>(count * stride); at += 16) {
    const marks = support + (at % <usize>stride);
    v128.store(marks, v128.or(v128.load(marks), v128.load(data + at)));
  }
  return { data, count, stride, support, pivots: newNumbers<i32>(count), holders: newNumbers<i32>(count + 1) };
}

export function reduceBitRows(rows: BitRows, columns: Integers, length: i32): i32 {
  return rows.reduce(columns, length);
}

/** A basis of the words that are zero on the given columns. */
export function subcodeOf(rows: BitRows, columns: Integers, length: i32): BitRows {
  const stride = rows.stride, count = rows.count - rows.reduce(columns, length), data = allocate(count * stride);
  for (let i = 0, kept = 0; i < rows.count; i++) {
    if (rows.pivots[i] < 0) copyVectors(rows.row(i), data + <usize>(stride * kept++), stride);
  }
  return newBitRows(data, count, stride);
}

export function pivotOf(rows: BitRows, row: i32): i32 {
  return rows.pivots[row];
}
