import { Constellation } from "./constellation";
import { add, differenceOfProducts, energyOf, mulAdd, splat, sumOfProducts } from "./lanes";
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

/** For two points a and b: (‖y − hb‖² − ‖y − ha‖²)/N0 = (2·Re(hᴴy·(a − b)*) + ‖h‖²·(|b|² − |a|²))/N0. */
export function binaryLlrs(received: Frames, nr: i32, aRe: f32, aIm: f32, bRe: f32, bIm: f32, n0: f32, llrs: Frames, count: i32): void {
  const pitch = received.pitch, scale = <f32>1 / max<f32>(n0, 1e-12);
  const ofRe = splat(2 * (aRe - bRe) * scale), ofIm = splat(2 * (aIm - bIm) * scale);
  const ofEnergy = splat((bRe * bRe + bIm * bIm - aRe * aRe - aIm * aIm) * scale);
  for (let frame = 0; frame < count; frame++) {
    const y = samplesOf(received, frame, 0), h = gainsOf(received, frame, nr, 1, 0, 0), output = llrs.floats(frame);
    for (let use = 0; use < pitch; use += 4) {
      let llr = splat(0);
      for (let at = use; at < 2 * nr * pitch; at += 2 * pitch) {
        const hRe = h.vector(at), hIm = h.vector(at + pitch), yRe = y.vector(at), yIm = y.vector(at + pitch);
        const matched = sumOfProducts(ofRe, sumOfProducts(hRe, yRe, hIm, yIm), ofIm, differenceOfProducts(hRe, yIm, hIm, yRe));
        llr = add(llr, mulAdd(ofEnergy, energyOf(hRe, hIm), matched));
      }
      output.setVector(use, llr);
    }
    for (let use = llrs.length; use < pitch; use++) output[use] = 0;
  }
}
