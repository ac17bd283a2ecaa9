import { add, constant, div, energyOf, mul, mulAdd, ROUNDER, splat, sub, sumOfProducts } from "./lanes";
import { Floats, Symbols } from "./memory";

/**
 * The point search that detectors share. With z = hᴴy and e = ‖h‖², the metric ‖y − h·x‖² is
 * e·|x|² − 2·Re(z·x*) plus a constant. Each lane is one channel use.
 */
@unmanaged @final
export class Constellation {
  /** The least metrics of the last call of `nearest`. */
  metric: v128;
  /** Of the grid, in every lane: the step between levels, the middle column and row, and the number of rows. */
  spacing: v128;
  columnCentre: v128;
  rowCentre: v128;
  rows: v128;
  order: i32;
  /** Real and imaginary part of each point. On a grid they go column by column, from the lower left. */
  points: Floats;
  /** The label of each point. */
  labels: Symbols;
  /** Whether the points fill a centred rectangular grid. */
  isGrid: bool;

  /** The index of the best point in each lane. */
  @inline nearest(zRe: v128, zIm: v128, energy: v128): v128 {
    return this.isGrid ? this.slice(zRe, zIm, energy) : this.search(zRe, zIm, energy);
  }

  /** On a grid the axes separate, and the best level on each is z/e, rounded. */
  @inline private slice(zRe: v128, zIm: v128, energy: v128): v128 {
    const spacing = this.spacing, columnCentre = this.columnCentre, rowCentre = this.rowCentre, step = mul(energy, spacing);
    const column = level(div(zRe, step), columnCentre), row = level(div(zIm, step), rowCentre);
    const re = mul(sub(column, columnCentre), spacing), im = mul(sub(row, rowCentre), spacing);
    this.metric = metricOf(re, im, zRe, zIm, energy);
    return i32x4.sub(add(mulAdd(column, this.rows, row), constant(ROUNDER)), constant(ROUNDER));
  }

  private search(zRe: v128, zIm: v128, energy: v128): v128 {
    const points = this.points, order = this.order;
    let least = splat(Infinity), best = i32x4.splat(0);
    for (let index = 0; index < order; index++) {
      const metric = metricOf(points.splat(2 * index), points.splat(2 * index + 1), zRe, zIm, energy);
      best = v128.bitselect(i32x4.splat(index), best, f32x4.lt(metric, least));
      least = f32x4.pmin(least, metric);
    }
    this.metric = least;
    return best;
  }
}

@inline
export function metricOf(re: v128, im: v128, zRe: v128, zIm: v128, energy: v128): v128 {
  const correlation = sumOfProducts(re, zRe, im, zIm);
  return sub(mul(energy, energyOf(re, im)), add(correlation, correlation));
}

/** The nearest of the levels 0..2·centre. The NaN of a channel gain of zero becomes level 0. */
@inline
function level(offset: v128, centre: v128): v128 {
  return f32x4.nearest(f32x4.pmin(add(centre, centre), f32x4.pmax(splat(0), add(offset, centre))));
}

export function newConstellation(
  order: i32, points: Floats, labels: Symbols, columns: i32, rows: i32, spacing: f32,
): Constellation {
  return {
    metric: splat(0), order, points, labels, isGrid: columns > 0, spacing: splat(spacing), rows: splat(<f32>rows),
    columnCentre: splat(<f32>(columns - 1) / 2), rowCentre: splat(<f32>(rows - 1) / 2),
  };
}
