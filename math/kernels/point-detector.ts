import { Constellation } from "./constellation";
import { add, differenceOfProducts, energyOf, splat, sumOfProducts } from "./lanes";
import { Frames } from "./memory";
import { gainsOf, samplesOf } from "./reception";

/** ML detection of one antenna's points: maximal-ratio combining, then the nearest point. Each lane is one channel use. */
export function detectPoints(constellation: Constellation, received: Frames, nr: i32, labels: Frames, count: i32): void {
  const uses = received.length, pitch = received.pitch, rows = 2 * nr * pitch, pointLabels = constellation.labels;
  for (let frame = 0; frame < count; frame++) {
    const word = labels.word(frame), y = samplesOf(received, frame, 0), h = gainsOf(received, frame, nr, 1, 0, 0);
    for (let use = 0; use < uses; use += 4) {
      let zRe = splat(0), zIm = zRe, energy = zRe;
      for (let at = use; at < rows; at += 2 * pitch) {
        const hRe = h.vector(at), hIm = h.vector(at + pitch), yRe = y.vector(at), yIm = y.vector(at + pitch);
        zRe = add(zRe, sumOfProducts(hRe, yRe, hIm, yIm));
        zIm = add(zIm, differenceOfProducts(hRe, yIm, hIm, yRe));
        energy = add(energy, energyOf(hRe, hIm));
      }
      const point = constellation.nearest(zRe, zIm, energy);
      v128.store64_lane(word.address(use), i16x8.narrow_i32x4_u(point, point), 0);
    }
    for (let use = 0; use < uses; use++) word[use] = pointLabels[word[use]];
    for (let use = uses; use < pitch; use++) word[use] = 0;
  }
}
