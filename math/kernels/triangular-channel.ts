import { allocate, Floats } from "./memory";

/** A pivot this small, against its column's energy, is rounding: the column depends on those before it. */
const DEPENDENT: f64 = 1e-12;

/**
 * One slot's channel in triangular form: ‖y − Hx‖² = ‖z − Rx‖² + a constant, with R upper triangular.
 * It is the Cholesky factor of [H y]ᴴ[H y], so z is R's last column. Any rank will do.
 */
@unmanaged @final
export class TriangularChannel {
  nr: i32;
  nt: i32;
  /** nt rows of nt + 1 complex doubles. */
  entries: usize;

  @inline private at(row: i32, column: i32): usize { return this.entries + <usize>((row * (this.nt + 1) + column) << 4); }
  @inline re(row: i32, column: i32): f64 { return load<f64>(this.at(row, column)); }
  @inline im(row: i32, column: i32): f64 { return load<f64>(this.at(row, column), 8); }

  /** z += R[:, column]·x */
  addSent(column: i32, re: f64, im: f64): void {
    for (let row = 0; row <= column; row++) {
      const term = f64x2(this.re(row, column) * re - this.im(row, column) * im, this.re(row, column) * im + this.im(row, column) * re);
      v128.store(this.at(row, this.nt), f64x2.add(v128.load(this.at(row, this.nt)), term));
    }
  }

  /** Column c is antenna (c + rotation) mod nt. `samples` and `gains` point at the slot's channel use. */
  factor(samples: Floats, gains: Floats, pitch: i32, rotation: i32): void {
    const nr = this.nr, nt = this.nt, row = 2 * pitch;
    for (let i = 0; i < nt; i++) {
      const left = gains.from(rotated(i, rotation, nt) * row);
      let scale: f64 = 0;
      for (let j = i; j <= nt; j++) {
        const right = j < nt ? gains.from(rotated(j, rotation, nt) * row) : samples, step = j < nt ? nt * row : row;
        let re: f64 = 0, im: f64 = 0;
        for (let receiver = 0; receiver < nr; receiver++) {
          const aRe = <f64>left[receiver * nt * row], aIm = <f64>left[receiver * nt * row + pitch];
          const bRe = <f64>right[receiver * step], bIm = <f64>right[receiver * step + pitch];
          re += aRe * bRe + aIm * bIm;
          im += aRe * bIm - aIm * bRe;
        }
        const energy = re;
        for (let k = 0; k < i; k++) {
          re -= this.re(k, i) * this.re(k, j) + this.im(k, i) * this.im(k, j);
          im -= this.re(k, i) * this.im(k, j) - this.im(k, i) * this.re(k, j);
        }
        if (j == i) scale = re > DEPENDENT * energy ? 1 / sqrt(re) : 0;
        v128.store(this.at(i, j), f64x2(re * scale, im * scale));
      }
    }
  }
}

@inline
export function rotated(column: i32, rotation: i32, nt: i32): i32 {
  return column + rotation - (column + rotation < nt ? 0 : nt);
}

export function newTriangularChannel(nr: i32, nt: i32): TriangularChannel {
  return { nr, nt, entries: allocate(16 * nt * (nt + 1)) };
}
