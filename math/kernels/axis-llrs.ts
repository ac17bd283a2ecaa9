import { add, decay, differenceOfProducts, div, energyOf, logarithm, mul, splat, sub, sumOfProducts } from "./lanes";
import { CERTAIN } from "./llrs";
import { Floats, Frames, Integers } from "./memory";
import { gainsOf, samplesOf } from "./reception";

/**
 * Exact LLRs of the label bits that choose a point's level on one axis, where the other bits choose the other axis alone.
 * With z = hᴴy and e = ‖h‖², level a costs a·(e·a − 2z)/N0. `levels` is indexed by those bits, whose places in a label
 * are `places`. Each lane is one channel use, and `costs` has a vector for each level.
 */
export function axisLlrs(
  received: Frames, nr: i32, isQuadrature: bool, levels: Floats, places: Integers, bits: i32, labelBits: i32,
  n0: f32, costs: Floats, llrs: Frames, count: i32,
): void {
  const uses = received.length, pitch = received.pitch, scale = splat(1 / max<f32>(n0, 1e-12)), spare = costs.from(4 << bits);
  for (let frame = 0; frame < count; frame++) {
    const y = samplesOf(received, frame, 0), h = gainsOf(received, frame, nr, 1, 0, 0);
    for (let use = 0; use < uses; use += 4) {
      let z = splat(0), energy = z;
      for (let at = use; at < 2 * nr * pitch; at += 2 * pitch) {
        const hRe = h.vector(at), hIm = h.vector(at + pitch), yRe = y.vector(at), yIm = y.vector(at + pitch);
        z = add(z, isQuadrature ? differenceOfProducts(hRe, yIm, hIm, yRe) : sumOfProducts(hRe, yRe, hIm, yIm));
        energy = add(energy, energyOf(hRe, hIm));
      }
      for (let value = 0; value < 1 << bits; value++) {
        const level = levels.splat(value);
        costs.setVector(4 * value, mul(level, sub(mul(energy, level), add(z, z))));
      }
      for (let bit = 0; bit < bits; bit++) {
        spare.setVector(0, f32x4.pmin(splat(CERTAIN), f32x4.pmax(splat(-CERTAIN), llrOf(costs, bits, 1 << bit, scale))));
        const output = llrs.floats(frame).from(use * labelBits + places[bit]);
        for (let lane = 0; lane < min(4, uses - use); lane++) output[lane * labelBits] = spare[lane];
      }
    }
  }
}

/** ln Σ e^(−scale·cost) over the values without the bit, less the same over those with it. */
@inline
function llrOf(costs: Floats, bits: i32, bit: i32, scale: v128): v128 {
  let ofZero = splat(Infinity), ofOne = ofZero;
  for (let value = bit; value < 1 << bits; value = (value + 1) | bit) {
    ofZero = f32x4.pmin(ofZero, costs.vector(4 * (value ^ bit)));
    ofOne = f32x4.pmin(ofOne, costs.vector(4 * value));
  }
  const maxLog = mul(scale, sub(ofOne, ofZero));
  if (bits == 1) return maxLog;
  let zeros = splat(0), ones = zeros;
  for (let value = bit; value < 1 << bits; value = (value + 1) | bit) {
    zeros = add(zeros, decay(mul(scale, sub(costs.vector(4 * (value ^ bit)), ofZero))));
    ones = add(ones, decay(mul(scale, sub(costs.vector(4 * value), ofOne))));
  }
  return add(maxLog, logarithm(div(zeros, ones)));
}
