import { add, energyOf, mul, mulAdd, splat, sub, sumOfProducts } from "./lanes";
import { allocate, Floats, Symbols } from "./memory";

/**
 * The point search that detectors share. With z = hᴴy and e = ‖h‖², the metric ‖y − h·x‖² is
 * e·|x|² − 2·Re(z·x*) plus a constant. Each lane is one channel use.
 */
@unmanaged @final
export class Constellation {
  /** Of a grid, in every lane: the middle column and row, the number of rows, and 1 if it lacks its corners. */
  columnCentre: v128;
  rowCentre: v128;
  rows: v128;
  corner: v128;
  /** The least metrics of the last call of `search`. */
  metric: v128;
  order: i32;
  /** Real and imaginary part of each label's point. */
  points: Floats;
  /** The step between a grid's levels, or 0 if the points form no centred grid. */
  spacing: f32;
  isCross: bool;
  /** The label in each cell of the grid, column by column from the lower left; and the same as bytes. */
  cells: i32;
  labels: Symbols;
  labelBytes: usize;

  /** The best label in each lane, as a float. */
  search(zRe: v128, zIm: v128, energy: v128): v128 {
    const points = this.points, order = this.order;
    let least = splat(Infinity), best = splat(0);
    for (let label = 0; label < order; label++) {
      const metric = metricOf(points.splat(2 * label), points.splat(2 * label + 1), zRe, zIm, energy);
      best = i32x4.max_s(best, v128.and(splat(<f32>label), f32x4.lt(metric, least)));
      least = f32x4.pmin(least, metric);
    }
    this.metric = least;
    return best;
  }

  // On a grid the axes separate, and the best level on each is z/(e·spacing), rounded. In a cross, the axis on which
  // that is smaller does not reach its outer level.

  @inline column(re: v128, im: v128): v128 {
    const inset = this.isCross ? v128.and(this.corner, f32x4.lt(f32x4.abs(re), f32x4.abs(im))) : splat(0);
    return level(re, this.columnCentre, inset);
  }

  @inline row(re: v128, im: v128): v128 {
    const inset = this.isCross ? v128.andnot(this.corner, f32x4.lt(f32x4.abs(re), f32x4.abs(im))) : splat(0);
    return level(im, this.rowCentre, inset);
  }

  @inline cell(column: v128, row: v128): v128 { return mulAdd(column, this.rows, row); }

  /** Replaces the cells in a word by their labels, and clears its padding. */
  labelCells(word: Symbols, length: i32): void {
    const cells = this.cells, sixteen = i8x16.splat(16);
    for (let i = 0; cells > 256 && i < length; i++) word[i] = this.labels[word[i]];
    for (let i = 0; cells && cells <= 256 && i < length; i += 16) {
      let index = i8x16.narrow_i16x8_u(word.vector(i), word.vector(i + 8)), labels = i8x16.splat(0);
      for (let first = 0; first < cells; first += 16, index = i8x16.sub(index, sixteen)) {
        labels = v128.or(labels, i8x16.swizzle(v128.load(this.labelBytes + first), index));
      }
      word.setVector(i, i16x8.extend_low_i8x16_u(labels));
      if (i + 8 < length) word.setVector(i + 8, i16x8.extend_high_i8x16_u(labels));
    }
    word.clearPadding(length);
  }
}

@inline
export function metricOf(re: v128, im: v128, zRe: v128, zIm: v128, energy: v128): v128 {
  const correlation = sumOfProducts(re, zRe, im, zIm);
  return sub(mul(energy, energyOf(re, im)), add(correlation, correlation));
}

/** The nearest of the levels inset..2·centre − inset. The NaN of a channel gain of zero becomes the lowest. */
@inline
function level(offset: v128, centre: v128, inset: v128): v128 {
  return f32x4.nearest(i32x4.min_s(sub(add(centre, centre), inset), f32x4.pmax(inset, add(offset, centre))));
}

export function newConstellation(
  order: i32, points: Floats, labels: Symbols, columns: i32, rows: i32, spacing: f32,
): Constellation {
  const cells = columns * rows, labelBytes = allocate(cells);
  for (let cell = 0; cell < cells; cell++) store<u8>(labelBytes + cell, labels[cell]);
  return {
    metric: splat(0), order, points, cells, labels, labelBytes, spacing, isCross: cells > order, corner: splat(1), rows: splat(<f32>rows),
    columnCentre: splat(<f32>(columns - 1) / 2), rowCentre: splat(<f32>(rows - 1) / 2),
  };
}
