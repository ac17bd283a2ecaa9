import { add, differenceOfProducts, div, energyOf, mul, mulAdd, splat, sumOfProducts } from "./lanes";
import { Floats, Frames } from "./memory";
import { gainsOf, samplesOf } from "./reception";

/** 1/√x, and 0 where x is. */
@inline
function inverseRoot(x: v128): v128 {
  return v128.and(div(splat(1), f32x4.sqrt(x)), f32x4.gt(x, splat(0)));
}

/**
 * Four channel uses as one antenna would see them, with noise of unchanged variance: the sample, then a gain for each
 * sender. One receive antenna is taken as it is, and several that hear one sender are combined by maximal ratio.
 * Returns the gains' energy.
 */
function toOneAntenna(received: Frames, frame: i32, nr: i32, use: i32, output: Floats): v128 {
  const pitch = received.pitch;
  let re = splat(0), im = re, energy = re;
  if (nr == 1) {
    for (let row = 0; row < received.rows; row++) output.setVector(4 * row, received.row(frame, row).vector(use));
    for (let at = 8; at < 4 * received.rows; at += 8) energy = add(energy, energyOf(output.vector(at), output.vector(at + 4)));
    return energy;
  }
  for (let receiver = 0; receiver < nr; receiver++) {
    const y = samplesOf(received, frame, receiver).from(use), h = gainsOf(received, frame, nr, 1, receiver, 0).from(use);
    re = add(re, sumOfProducts(h.vector(0), y.vector(0), h.vector(pitch), y.vector(pitch)));
    im = add(im, differenceOfProducts(h.vector(0), y.vector(pitch), h.vector(pitch), y.vector(0)));
    energy = add(energy, energyOf(h.vector(0), h.vector(pitch)));
  }
  output.setVector(0, mul(re, inverseRoot(energy)));
  output.setVector(4, mul(im, inverseRoot(energy)));
  output.setVector(8, f32x4.sqrt(energy));
  output.setVector(12, splat(0));
  return energy;
}

/** Sends β·y, where β = 1/√(‖h‖²·E + N0) gives it unit mean energy. E is one sending antenna's. */
export function amplify(heard: Frames, nr: i32, energy: f32, n0: f32, scratch: Floats, signal: Frames, count: i32): void {
  for (let frame = 0; frame < count; frame++) {
    for (let use = 0; use < signal.pitch; use += 4) {
      const beta = inverseRoot(mulAdd(toOneAntenna(heard, frame, nr, use, scratch), splat(energy), splat(n0)));
      for (let row = 0; row < 2; row++) signal.row(frame, row).setVector(use, mul(beta, scratch.vector(4 * row)));
    }
  }
}

/** y = g·β·(h·x + n1) + n2, scaled so that its noise, of variance |g|²β²·N1 + N2, has the variance N1 + N2. */
export function cascade(
  first: Frames, nr1: i32, energy: f32, n1: f32, second: Frames, nr2: i32, n2: f32, scratch: Floats, output: Frames, count: i32,
): void {
  const hop2 = scratch, hop1 = scratch.from(16);
  for (let frame = 0; frame < count; frame++) {
    for (let use = 0; use < output.pitch; use += 4) {
      const beta = inverseRoot(mulAdd(toOneAntenna(first, frame, nr1, use, hop1), splat(energy), splat(n1)));
      const variance = mulAdd(mul(toOneAntenna(second, frame, nr2, use, hop2), mul(beta, beta)), splat(n1), splat(n2));
      const weight = n1 + n2 > 0 ? mul(splat(Mathf.sqrt(n1 + n2)), inverseRoot(variance)) : splat(1);
      const gRe = mul(mul(weight, beta), hop2.vector(8)), gIm = mul(mul(weight, beta), hop2.vector(12));
      for (let row = 0; row < 2; row++) output.row(frame, row).setVector(use, mul(weight, hop2.vector(4 * row)));
      for (let row = 2; row < output.rows; row += 2) {
        const hRe = hop1.vector(4 * row), hIm = hop1.vector(4 * row + 4);
        output.row(frame, row).setVector(use, differenceOfProducts(gRe, hRe, gIm, hIm));
        output.row(frame, row + 1).setVector(use, sumOfProducts(gRe, hIm, gIm, hRe));
      }
    }
  }
}
