import { Constellation, metricOf } from "./constellation";
import { add, constant, differenceOfProducts, div, energyOf, mul, SIGN_BIT, splat, storeAsSymbols, sub, sumOfProducts } from "./lanes";
import { Floats, Frames, Integers, newNumbers, newSymbols, Symbols } from "./memory";
import { gainsOf, samplesOf } from "./reception";

const HALF = memory.data<f32>([0.5]);

/**
 * Detection where one point is sent from one of 2^setBits sets of `active` antennas; a plain constellation is
 * one set of one antenna. A set acts as a single antenna whose gain h is the sum of its columns.
 * The label is the set's number, with the point's label above it. Each lane is one channel use.
 */
@unmanaged @final
export class SpatialDetector {
  /** z = hᴴy, from the last call of `sum`. */
  zRe: v128;
  zIm: v128;
  constellation: Constellation;
  sets: Integers;
  setBits: i32;
  active: i32;
  nr: i32;
  nt: i32;
  /** H is the same throughout a frame, so the energies are too. */
  isQuasiStatic: bool;
  /** hᴴy for each antenna, and ‖h‖² for each set. */
  correlations: Floats;
  energies: Floats;
  /** 1/(‖h‖²·spacing) for each set. */
  scales: Floats;
  /** Two vectors for each set. */
  sums: Floats;
  chosenSets: Symbols;

  @inline match(received: Frames, frame: i32, use: i32): void {
    const nr = this.nr, nt = this.nt, pitch = received.pitch, row = 2 * pitch;
    const samples = samplesOf(received, frame, 0).from(use), gains = gainsOf(received, frame, nr, nt, 0, 0).from(this.isQuasiStatic ? 0 : use);
    for (let antenna = 0; antenna < nt; antenna++) {
      let re = splat(0), im = re;
      for (let y = samples, h = gains.from(antenna * row), left = nr; left > 0; left--, y = y.from(row), h = h.from(nt * row)) {
        const hRe = h.vector(0), hIm = h.vector(pitch), yRe = y.vector(0), yIm = y.vector(pitch);
        re = add(re, sumOfProducts(hRe, yRe, hIm, yIm));
        im = add(im, differenceOfProducts(hRe, yIm, hIm, yRe));
      }
      this.correlations.setVector(8 * antenna, re);
      this.correlations.setVector(8 * antenna + 4, im);
    }
    if (use == 0 || !this.isQuasiStatic) this.measureSets(gains, pitch);
  }

  private measureSets(gains: Floats, pitch: i32): void {
    const nr = this.nr, row = 2 * pitch, step = this.nt * row, active = this.active, perStep = splat(1 / this.constellation.spacing), floor = splat(1e-30);
    for (let at = 0, end = 4 << this.setBits, antennas = this.sets; at < end; at += 4, antennas = antennas.from(active)) {
      let energy = splat(0), h = gains.from(antennas[0] * row);
      if (active == 2) {
        for (let left = nr, other = gains.from(antennas[1] * row); left > 0; left--, h = h.from(step), other = other.from(step)) {
          energy = add(energy, energyOf(add(h.vector(0), other.vector(0)), add(h.vector(pitch), other.vector(pitch))));
        }
      } else {
        for (let left = nr; left > 0; left--, h = h.from(step)) {
          let re = h.vector(0), im = h.vector(pitch);
          for (let i = 1; i < active; i++) {
            re = add(re, h.vector((antennas[i] - antennas[0]) * row));
            im = add(im, h.vector((antennas[i] - antennas[0]) * row + pitch));
          }
          energy = add(energy, energyOf(re, im));
        }
      }
      this.energies.setVector(at, energy);
      this.scales.setVector(at, div(perStep, i32x4.max_s(floor, energy)));
    }
  }

  @inline sum(set: i32): void {
    const active = this.active, antennas = this.sets.from(set * active), correlations = this.correlations;
    let re = correlations.vector(8 * antennas[0]), im = correlations.vector(8 * antennas[0] + 4);
    for (let i = 1; i < active; i++) {
      re = add(re, correlations.vector(8 * antennas[i]));
      im = add(im, correlations.vector(8 * antennas[i] + 4));
    }
    this.zRe = re;
    this.zIm = im;
  }

  /** The best set in each lane. Leaves each set's best label in `sums`. */
  bestSets(): v128 {
    let least = splat(Infinity), best = i32x4.splat(0);
    for (let set = 0; set < 1 << this.setBits; set++) {
      this.sum(set);
      this.sums.setVector(8 * set, this.constellation.search(this.zRe, this.zIm, this.energies.vector(4 * set)));
      best = i32x4.max_s(best, v128.and(i32x4.splat(set), f32x4.lt(this.constellation.metric, least)));
      least = f32x4.pmin(least, this.constellation.metric);
    }
    return best;
  }

  /**
   * The same on a grid, where it leaves w = z/(e·spacing). By symmetry only the size of w on each axis matters:
   * its nearest level a, at a whole number and a half, adds a·(a − 2|w|)·e·spacing² to the metric.
   */
  @inline bestSetsOnGrid(): v128 {
    const grid = this.constellation, isCross = grid.isCross, sums = this.sums, scales = this.scales, energies = this.energies;
    const half = constant(HALF), signBit = constant(SIGN_BIT), outer = grid.columnCentre, inner = isCross ? sub(outer, grid.corner) : grid.rowCentre;
    const active = this.active, correlations = this.correlations, end = 4 << this.setBits;
    let least = splat(Infinity), best = i32x4.splat(0);
    for (let at = 0, antennas = this.sets; at < end; at += 4, antennas = antennas.from(active)) {
      let re = correlations.vector(8 * antennas[0]), im = correlations.vector(8 * antennas[0] + 4);
      if (active == 2) {
        re = add(re, correlations.vector(8 * antennas[1]));
        im = add(im, correlations.vector(8 * antennas[1] + 4));
      } else for (let i = 1; i < active; i++) {
        re = add(re, correlations.vector(8 * antennas[i]));
        im = add(im, correlations.vector(8 * antennas[i] + 4));
      }
      sums.setVector(2 * at, re = mul(re, scales.vector(at)));
      sums.setVector(2 * at + 4, im = mul(im, scales.vector(at)));
      re = v128.andnot(re, signBit);
      im = v128.andnot(im, signBit);
      const x = isCross ? i32x4.max_s(re, im) : re, y = isCross ? i32x4.min_s(re, im) : im;
      const a = i32x4.min_s(outer, add(f32x4.floor(x), half)), b = i32x4.min_s(inner, add(f32x4.floor(y), half));
      const metric = mul(energies.vector(at), sumOfProducts(a, sub(mul(half, a), x), b, sub(mul(half, b), y)));
      best = i32x4.max_s(best, v128.and(i32x4.splat(at), f32x4.lt(metric, least)));
      least = f32x4.pmin(least, metric);
    }
    return i32x4.shr_u(best, 2);
  }
}

export function newSpatialDetector(
  constellation: Constellation, sets: Integers, setBits: i32, active: i32, nr: i32, nt: i32, isQuasiStatic: bool, uses: i32,
): SpatialDetector {
  return {
    zRe: splat(0), zIm: splat(0), constellation, sets, setBits, active, nr, nt, isQuasiStatic,
    correlations: newNumbers<f32>(8 * nt), energies: newNumbers<f32>(4 << setBits), scales: newNumbers<f32>(4 << setBits),
    sums: newNumbers<f32>(8 << setBits), chosenSets: newSymbols(uses),
  };
}

export function detectSpatial(detector: SpatialDetector, received: Frames, labels: Frames, count: i32): void {
  const uses = received.length, constellation = detector.constellation, setBits = detector.setBits, isGrid = constellation.cells > 0;
  const chosenSets = detector.chosenSets, raiser = i16x8.splat(<i16>(<i32>1 << setBits));
  for (let frame = 0; frame < count; frame++) {
    const word = labels.word(frame);
    for (let use = 0; use < uses; use += 4) {
      detector.match(received, frame, use);
      const sets = isGrid ? detector.bestSetsOnGrid() : detector.bestSets(), sums = detector.sums;
      v128.store64_lane(chosenSets.address(use), i16x8.narrow_i32x4_u(sets, sets), 0);
      const a = sums.from(8 * i32x4.extract_lane(sets, 0)), b = sums.from(8 * i32x4.extract_lane(sets, 1));
      const c = sums.from(8 * i32x4.extract_lane(sets, 2)), d = sums.from(8 * i32x4.extract_lane(sets, 3));
      const re = f32x4(a[0], b[1], c[2], d[3]), im = f32x4(a[4], b[5], c[6], d[7]);
      storeAsSymbols(word.address(use), isGrid ? constellation.cell(constellation.column(re, im), constellation.row(re, im)) : re);
    }
    constellation.labelCells(word, uses);
    for (let use = 0; use < uses; use += 8) word.setVector(use, v128.or(i16x8.mul(word.vector(use), raiser), chosenSets.vector(use)));
    word.clearPadding(uses);
  }
}

/** Writes ‖y − Hx‖², less a constant, for every label: one row for each channel use. */
export function measureSpatial(detector: SpatialDetector, received: Frames, metrics: Frames, count: i32): void {
  const uses = received.length, constellation = detector.constellation, setBits = detector.setBits;
  const points = constellation.points, order = constellation.order;
  for (let frame = 0; frame < count; frame++) {
    for (let use = 0; use < uses; use += 4) {
      detector.match(received, frame, use);
      // Lanes past the last use share its row, and are stored first.
      const row0 = metrics.row(frame, use), row1 = metrics.row(frame, min(use + 1, uses - 1));
      const row2 = metrics.row(frame, min(use + 2, uses - 1)), row3 = metrics.row(frame, min(use + 3, uses - 1));
      for (let set = 0; set < 1 << setBits; set++) {
        detector.sum(set);
        const zRe = detector.zRe, zIm = detector.zIm, energy = detector.energies.vector(4 * set);
        for (let point = 0; point < order; point++) {
          const metric = metricOf(points.splat(2 * point), points.splat(2 * point + 1), zRe, zIm, energy);
          const label = set | (point << setBits);
          v128.store32_lane(row3.address(label), metric, 3);
          v128.store32_lane(row2.address(label), metric, 2);
          v128.store32_lane(row1.address(label), metric, 1);
          v128.store32_lane(row0.address(label), metric, 0);
        }
      }
    }
  }
}
