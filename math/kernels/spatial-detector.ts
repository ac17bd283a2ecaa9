import { Constellation } from "./constellation";
import { add, differenceOfProducts, energyOf, splat, sumOfProducts } from "./lanes";
import { Frames, Integers } from "./memory";
import { gainsOf, samplesOf } from "./reception";

/**
 * ML detection where one point is sent from one of 2^antennaBits sets of `active` antennas; a plain
 * constellation is one set of one antenna. A set acts as a single antenna whose gain is the sum of its columns.
 * The label is the set's number, with the point's label above it.
 */
export function detectSpatial(
  constellation: Constellation, sets: Integers, antennaBits: i32, active: i32,
  received: Frames, nr: i32, nt: i32, labels: Frames, count: i32,
): void {
  const uses = received.length, pitch = received.pitch, row = 2 * pitch, pointLabels = constellation.labels;
  for (let frame = 0; frame < count; frame++) {
    const word = labels.word(frame);
    const samples = samplesOf(received, frame, 0), gains = gainsOf(received, frame, nr, nt, 0, 0);
    for (let use = 0; use < uses; use += 4) {
      let least = splat(Infinity), bestSet = i32x4.splat(0), bestPoint = bestSet;
      for (let set = 0; set < 1 << antennaBits; set++) {
        const antennas = sets.from(set * active);
        let zRe = splat(0), zIm = zRe, energy = zRe;
        for (let receiver = 0; receiver < nr; receiver++) {
          const y = samples.from(receiver * row + use), h = gains.from(receiver * nt * row + use);
          let hRe = h.vector(antennas[0] * row), hIm = h.vector(antennas[0] * row + pitch);
          for (let i = 1; i < active; i++) {
            hRe = add(hRe, h.vector(antennas[i] * row));
            hIm = add(hIm, h.vector(antennas[i] * row + pitch));
          }
          zRe = add(zRe, sumOfProducts(hRe, y.vector(0), hIm, y.vector(pitch)));
          zIm = add(zIm, differenceOfProducts(hRe, y.vector(pitch), hIm, y.vector(0)));
          energy = add(energy, energyOf(hRe, hIm));
        }
        const point = constellation.nearest(zRe, zIm, energy), better = f32x4.lt(constellation.metric, least);
        least = f32x4.pmin(least, constellation.metric);
        bestSet = v128.bitselect(i32x4.splat(set), bestSet, better);
        bestPoint = v128.bitselect(point, bestPoint, better);
      }
      const point = i32x4(
        pointLabels[i32x4.extract_lane(bestPoint, 0)], pointLabels[i32x4.extract_lane(bestPoint, 1)],
        pointLabels[i32x4.extract_lane(bestPoint, 2)], pointLabels[i32x4.extract_lane(bestPoint, 3)],
      );
      const label = v128.or(bestSet, i32x4.shl(point, antennaBits));
      v128.store64_lane(word.address(use), i16x8.narrow_i32x4_u(label, label), 0);
    }
    for (let use = uses; use < pitch; use++) word[use] = 0;
  }
}
