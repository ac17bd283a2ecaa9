import { add, differenceOfProducts, energyOf, mul, mulAdd, splat, sumOfProducts } from "./lanes";
import { Floats, Frames } from "./memory";
import { gainsOf, samplesOf } from "./reception";

/** For two points a and b, ‖y − hb‖² − ‖y − ha‖² = 2·Re(hᴴy·(a − b)*) + ‖h‖²·(|b|² − |a|²), here times `scale`. */
function difference(received: Frames, frame: i32, nr: i32, points: Floats, scale: f32, output: Floats): void {
  const pitch = received.pitch, aRe = points[0], aIm = points[1], bRe = points[2], bIm = points[3];
  const y = samplesOf(received, frame, 0), h = gainsOf(received, frame, nr, 1, 0, 0), ofRe = splat(2 * (aRe - bRe) * scale);
  if (nr == 1 && aIm == 0 && bIm == 0 && aRe == -bRe) {
    for (let use = 0; use < pitch; use += 4) {
      output.setVector(use, mul(ofRe, sumOfProducts(h.vector(use), y.vector(use), h.vector(pitch + use), y.vector(pitch + use))));
    }
    return;
  }
  const ofIm = splat(2 * (aIm - bIm) * scale), ofEnergy = splat((bRe * bRe + bIm * bIm - aRe * aRe - aIm * aIm) * scale);
  for (let use = 0; use < pitch; use += 4) {
    let total = splat(0);
    for (let at = use; at < 2 * nr * pitch; at += 2 * pitch) {
      const hRe = h.vector(at), hIm = h.vector(at + pitch), yRe = y.vector(at), yIm = y.vector(at + pitch);
      const matched = sumOfProducts(ofRe, sumOfProducts(hRe, yRe, hIm, yIm), ofIm, differenceOfProducts(hRe, yIm, hIm, yRe));
      total = add(total, mulAdd(ofEnergy, energyOf(hRe, hIm), matched));
    }
    output.setVector(use, total);
  }
}

export function binaryLlrs(received: Frames, nr: i32, points: Floats, n0: f32, llrs: Frames, count: i32): void {
  for (let frame = 0; frame < count; frame++) {
    difference(received, frame, nr, points, 1 / max<f32>(n0, 1e-12), llrs.floats(frame));
    for (let use = llrs.length; use < llrs.pitch; use++) llrs.floats(frame)[use] = 0;
  }
}

/** `scratch` has room for a row. */
export function binaryDecisions(received: Frames, nr: i32, points: Floats, scratch: Floats, labels: Frames, count: i32): void {
  const uses = received.length, zero = splat(0);
  for (let frame = 0; frame < count; frame++) {
    const word = labels.word(frame);
    difference(received, frame, nr, points, 1, scratch);
    scratch.setVector(uses, zero);
    scratch.setVector(uses + 4, zero);
    for (let use = 0; use < uses; use += 8) {
      word.setVector(use, i16x8.shr_u(i16x8.narrow_i32x4_s(f32x4.lt(scratch.vector(use), zero), f32x4.lt(scratch.vector(use + 4), zero)), 15));
    }
  }
}
