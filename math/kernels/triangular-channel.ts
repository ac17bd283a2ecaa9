import { add, differenceOfProducts, div, energyOf, mul, splat, sub, sumOfProducts } from "./lanes";
import { Floats, newNumbers } from "./memory";

/**
 * A block's channels in triangular form: in each slot ‖y − Hx‖² = ‖z − Rx‖² + a constant, with R upper triangular.
 * It is modified Gram-Schmidt on [H y], so z is R's last column. Any rank will do. Each lane is one slot.
 */
@unmanaged @final
export class TriangularChannel {
  nr: i32;
  nt: i32;
  slots: i32;
  /** An entry is this many real parts and then as many imaginary ones. Those past the last slot are zero. */
  width: i32;
  /** nt rows of nt + 1. */
  entries: Floats;
  /** What is left of each column of [H y]. */
  columns: Floats;

  @inline entry(row: i32, column: i32): Floats { return this.entries.from(2 * this.width * (row * (this.nt + 1) + column)); }
  @inline re(slot: i32, row: i32, column: i32): f64 { return this.entry(row, column)[slot]; }
  @inline im(slot: i32, row: i32, column: i32): f64 { return this.entry(row, column)[this.width + slot]; }

  /** z += R[:, column]·x */
  addSent(slot: i32, column: i32, re: f64, im: f64): void {
    for (let row = 0; row <= column; row++) {
      const z = this.entry(row, this.nt);
      z[slot] += <f32>(this.re(slot, row, column) * re - this.im(slot, row, column) * im);
      z[this.width + slot] += <f32>(this.re(slot, row, column) * im + this.im(slot, row, column) * re);
    }
  }

  /** Column c is antenna (c + rotation) mod nt. `samples` and `gains` point at the block's first channel use. */
  factor(samples: Floats, gains: Floats, pitch: i32, rotation: i32): void {
    const nt = this.nt, row = 2 * pitch, size = 8 * this.nr;
    for (let slot = 0; slot < this.slots; slot += 4) {
      const inBlock = i32x4.lt_s(i32x4(0, 1, 2, 3), i32x4.splat(this.slots - slot));
      for (let j = 0; j <= nt; j++) {
        const column = this.columns.from(j * size), step = j < nt ? nt * row : row;
        for (let at = 0, given = j < nt ? gains.from(rotated(j, rotation, nt) * row) : samples; at < size; at += 8, given = given.from(step)) {
          column.setVector(at, v128.and(inBlock, given.vector(slot)));
          column.setVector(at + 4, v128.and(inBlock, given.vector(pitch + slot)));
        }
      }
      for (let i = 0; i < nt; i++) this.projectOut(i, slot);
    }
  }

  /** Fills row i of R, and takes column i's direction out of the later columns. */
  @inline private projectOut(i: i32, slot: i32): void {
    const nt = this.nt, size = 8 * this.nr, pivot = this.columns.from(i * size);
    let energy = splat(0);
    for (let at = 0; at < size; at += 8) energy = add(energy, energyOf(pivot.vector(at), pivot.vector(at + 4)));
    const norm = f32x4.sqrt(energy), inverse = v128.and(f32x4.gt(energy, splat(1e-30)), div(splat(1), energy)), perNorm = mul(norm, inverse);
    this.entry(i, i).setVector(slot, norm);
    for (let j = i + 1; j <= nt; j++) {
      const column = this.columns.from(j * size);
      let re = splat(0), im = re;
      for (let at = 0; at < size; at += 8) {
        const aRe = pivot.vector(at), aIm = pivot.vector(at + 4), bRe = column.vector(at), bIm = column.vector(at + 4);
        re = add(re, sumOfProducts(aRe, bRe, aIm, bIm));
        im = add(im, differenceOfProducts(aRe, bIm, aIm, bRe));
      }
      this.entry(i, j).setVector(slot, mul(re, perNorm));
      this.entry(i, j).setVector(this.width + slot, mul(im, perNorm));
      re = mul(re, inverse);
      im = mul(im, inverse);
      for (let at = 0; i + 1 < nt && at < size; at += 8) {
        const aRe = pivot.vector(at), aIm = pivot.vector(at + 4);
        column.setVector(at, sub(column.vector(at), differenceOfProducts(aRe, re, aIm, im)));
        column.setVector(at + 4, sub(column.vector(at + 4), sumOfProducts(aRe, im, aIm, re)));
      }
    }
  }
}

@inline
export function rotated(column: i32, rotation: i32, nt: i32): i32 {
  return column + rotation - (column + rotation < nt ? 0 : nt);
}

/** The width leaves room to take the slots three at a time. */
export function newTriangularChannel(nr: i32, nt: i32, slots: i32): TriangularChannel {
  const width = (slots + 5) & ~3;
  return { nr, nt, slots, width, entries: newNumbers<f32>(2 * width * nt * (nt + 1)), columns: newNumbers<f32>(8 * nr * (nt + 1)) };
}
