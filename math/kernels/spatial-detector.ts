import { Constellation, metricOf } from "./constellation";
import { add, differenceOfProducts, energyOf, splat, sumOfProducts } from "./lanes";
import { Floats, Frames, Integers } from "./memory";
import { gainsOf, samplesOf } from "./reception";

/**
 * Detection where one point is sent from one of 2^setBits sets of `active` antennas; a plain constellation is
 * one set of one antenna. A set acts as a single antenna whose gain h is the sum of its columns.
 * The label is the set's number, with the point's label above it. Each lane is one channel use.
 */
@unmanaged @final
export class SpatialDetector {
  /** z = hᴴy and ‖h‖², from the last call of `match`. */
  zRe: v128;
  zIm: v128;
  energy: v128;
  constellation: Constellation;
  sets: Integers;
  setBits: i32;
  active: i32;
  nr: i32;
  nt: i32;

  @inline match(samples: Floats, gains: Floats, pitch: i32, set: i32): void {
    const row = 2 * pitch, active = this.active, antennas = this.sets.from(set * active);
    let zRe = splat(0), zIm = zRe, energy = zRe;
    for (let receiver = this.nr; receiver > 0; receiver--, samples = samples.from(row), gains = gains.from(this.nt * row)) {
      let hRe = gains.vector(antennas[0] * row), hIm = gains.vector(antennas[0] * row + pitch);
      for (let i = 1; i < active; i++) {
        hRe = add(hRe, gains.vector(antennas[i] * row));
        hIm = add(hIm, gains.vector(antennas[i] * row + pitch));
      }
      const yRe = samples.vector(0), yIm = samples.vector(pitch);
      zRe = add(zRe, sumOfProducts(hRe, yRe, hIm, yIm));
      zIm = add(zIm, differenceOfProducts(hRe, yIm, hIm, yRe));
      energy = add(energy, energyOf(hRe, hIm));
    }
    this.zRe = zRe;
    this.zIm = zIm;
    this.energy = energy;
  }
}

export function newSpatialDetector(
  constellation: Constellation, sets: Integers, setBits: i32, active: i32, nr: i32, nt: i32,
): SpatialDetector {
  return { zRe: splat(0), zIm: splat(0), energy: splat(0), constellation, sets, setBits, active, nr, nt };
}

export function detectSpatial(detector: SpatialDetector, received: Frames, labels: Frames, count: i32): void {
  const uses = received.length, pitch = received.pitch;
  const constellation = detector.constellation, pointLabels = constellation.labels, setBits = detector.setBits;
  for (let frame = 0; frame < count; frame++) {
    const word = labels.word(frame);
    const samples = samplesOf(received, frame, 0), gains = gainsOf(received, frame, detector.nr, detector.nt, 0, 0);
    for (let use = 0; use < uses; use += 4) {
      let least = splat(Infinity), bestSet = i32x4.splat(0), bestPoint = bestSet;
      for (let set = 0; set < 1 << setBits; set++) {
        detector.match(samples.from(use), gains.from(use), pitch, set);
        const point = constellation.nearest(detector.zRe, detector.zIm, detector.energy);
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
    const samples = samplesOf(received, frame, 0), gains = gainsOf(received, frame, detector.nr, detector.nt, 0, 0);
    for (let use = 0; use < uses; use += 4) {
      // Lanes past the last use share its row, and are stored first.
      const row0 = metrics.row(frame, use), row1 = metrics.row(frame, min(use + 1, uses - 1));
      const row2 = metrics.row(frame, min(use + 2, uses - 1)), row3 = metrics.row(frame, min(use + 3, uses - 1));
      for (let set = 0; set < 1 << setBits; set++) {
        detector.match(samples.from(use), gains.from(use), received.pitch, set);
        const zRe = detector.zRe, zIm = detector.zIm, energy = detector.energy;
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
