import { Constellation, metricOf } from "./constellation";
import { add, differenceOfProducts, energyOf, splat, sumOfProducts } from "./lanes";
import { Floats, Frames, Integers, newNumbers } from "./memory";
import { gainsOf, samplesOf } from "./reception";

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

  @inline match(received: Frames, frame: i32, use: i32): void {
    const nr = this.nr, nt = this.nt, pitch = received.pitch, row = 2 * pitch;
    const samples = samplesOf(received, frame, 0).from(use), gains = gainsOf(received, frame, nr, nt, 0, 0).from(use);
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
    if (use > 0 && this.isQuasiStatic) return;
    for (let set = 0, active = this.active; set < 1 << this.setBits; set++) {
      const antennas = this.sets.from(set * active), lead = antennas[0] * row;
      let energy = splat(0);
      for (let h = gains, left = nr; left > 0; left--, h = h.from(nt * row)) {
        let re = h.vector(lead), im = h.vector(lead + pitch);
        for (let i = 1; i < active; i++) {
          re = add(re, h.vector(antennas[i] * row));
          im = add(im, h.vector(antennas[i] * row + pitch));
        }
        energy = add(energy, energyOf(re, im));
      }
      this.energies.setVector(4 * set, energy);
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
}

export function newSpatialDetector(
  constellation: Constellation, sets: Integers, setBits: i32, active: i32, nr: i32, nt: i32, isQuasiStatic: bool,
): SpatialDetector {
  return {
    zRe: splat(0), zIm: splat(0), constellation, sets, setBits, active, nr, nt, isQuasiStatic,
    correlations: newNumbers<f32>(8 * nt), energies: newNumbers<f32>(4 << setBits),
  };
}

export function detectSpatial(detector: SpatialDetector, received: Frames, labels: Frames, count: i32): void {
  const uses = received.length, pitch = received.pitch;
  const constellation = detector.constellation, pointLabels = constellation.labels, setBits = detector.setBits;
  for (let frame = 0; frame < count; frame++) {
    const word = labels.word(frame);
    for (let use = 0; use < uses; use += 4) {
      detector.match(received, frame, use);
      let least = splat(Infinity), bestSet = i32x4.splat(0), bestPoint = bestSet;
      for (let set = 0; set < 1 << setBits; set++) {
        detector.sum(set);
        const point = constellation.nearest(detector.zRe, detector.zIm, detector.energies.vector(4 * set));
        const better = f32x4.lt(constellation.metric, least);
        least = f32x4.pmin(least, constellation.metric);
        bestSet = v128.bitselect(i32x4.splat(set), bestSet, better);
        bestPoint = v128.bitselect(point, bestPoint, better);
      }
      const point = i32x4(
        pointLabels[i32x4.extract_lane(bestPoint, 0)], pointLabels[i32x4.extract_lane(bestPoint, 1)],
        pointLabels[i32x4.extract_lane(bestPoint, 2)], pointLabels[i32x4.extract_lane(bestPoint, 3)],
      );
      const label = v128.or(bestSet, i32x4.shl(point, setBits));
      v128.store64_lane(word.address(use), i16x8.narrow_i32x4_u(label, label), 0);
    }
    for (let use = uses; use < pitch; use++) word[use] = 0;
  }
}

/** Writes ‖y − Hx‖², less a constant, for every label: one row for each channel use. */
export function measureSpatial(detector: SpatialDetector, received: Frames, metrics: Frames, count: i32): void {
  const uses = received.length, constellation = detector.constellation, setBits = detector.setBits;
  const points = constellation.points, pointLabels = constellation.labels, order = constellation.order;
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
          const label = set | (pointLabels[point] << setBits);
          v128.store32_lane(row3.address(label), metric, 3);
          v128.store32_lane(row2.address(label), metric, 2);
          v128.store32_lane(row1.address(label), metric, 1);
          v128.store32_lane(row0.address(label), metric, 0);
        }
      }
    }
  }
}
