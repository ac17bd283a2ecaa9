import { add, decay, laneSum, leastLane, logarithm, mulAdd, splat, sub } from "./lanes";
import { copyVectors, Floats, Frames, Integers } from "./memory";
import { leastOf } from "./metrics";

/** Where an LLR is added in and taken out again, a larger one would drown the rest in single precision. */
export const LARGEST_PRIOR: f32 = 1e4;
/** For a bit that cannot be otherwise. */
export const CERTAIN: f32 = 1e20;

@inline
function clipped(llr: f32): f32 {
  return llr > LARGEST_PRIOR ? LARGEST_PRIOR : llr < -LARGEST_PRIOR ? -LARGEST_PRIOR : llr;
}

/** −ln(e^−a + e^−b) */
@inline
export function softMinimum(a: v128, b: v128): v128 {
  return sub(f32x4.pmin(a, b), logarithm(add(splat(1), decay(f32x4.abs(sub(a, b))))));
}

/** All ones in the lanes whose number has odd parity under the mask. */
@inline
function oddLanes(mask: i32): v128 {
  return i32x4(0, -(mask & 1), -((mask >> 1) & 1), -((mask ^ (mask >> 1)) & 1));
}

/** The LLR of the parity of the masked bits of a value, given each value's metric. There are at least four. */
function parityLlr(metrics: Floats, values: i32, mask: i32): f32 {
  const lanes = oddLanes(mask), never = splat(Infinity);
  let even = never, odd = never;
  for (let i = 0; i < values; i += 4) {
    const isOdd = v128.xor(lanes, i32x4.splat(-(popcnt(i & mask) & 1)));
    even = f32x4.pmin(even, v128.bitselect(never, metrics.vector(i), isOdd));
    odd = f32x4.pmin(odd, v128.bitselect(metrics.vector(i), never, isOdd));
  }
  const leastEven = leastLane(even), leastOdd = leastLane(odd);
  even = odd = splat(0);
  for (let i = 0; i < values; i += 4) {
    const isOdd = v128.xor(lanes, i32x4.splat(-(popcnt(i & mask) & 1)));
    const weight = decay(sub(metrics.vector(i), v128.bitselect(splat(leastOdd), splat(leastEven), isOdd)));
    even = add(even, v128.andnot(weight, isOdd));
    odd = add(odd, v128.and(weight, isOdd));
  }
  const llr = leastOdd - leastEven + f32x4.extract_lane(logarithm(splat(laneSum(even) / laneSum(odd))), 0);
  return llr > CERTAIN ? CERTAIN : llr < -CERTAIN ? -CERTAIN : llr;
}

/** For each row of metrics, the LLRs of the parities under `size` masks. */
export function parityLlrs(metrics: Frames, masks: Integers, size: i32, llrs: Frames, count: i32): void {
  for (let frame = 0; frame < count; frame++) {
    for (let at = 0; at < llrs.length; at++) llrs.floats(frame)[at] = parityLlr(metrics.row(frame, at / size), metrics.pitch, masks[at % size]);
  }
}

/** Adds −ln P(value) to every metric, and takes each row's least off again. */
export function addPriors(metrics: Frames, priors: Frames, count: i32): void {
  const bits = ctz(metrics.length), pitch = metrics.pitch;
  for (let frame = 0; frame < count; frame++) {
    for (let label = 0; label < metrics.rows; label++) {
      const row = metrics.row(frame, label);
      for (let bit = 0; bit < bits && label * bits + bit < priors.length; bit++) {
        const llr = clipped(priors.floats(frame)[label * bits + bit]), lanes = oddLanes(1 << bit);
        const ofOne = splat(max<f32>(llr, 0)), ofZero = splat(max<f32>(-llr, 0));
        for (let i = 0; i < pitch; i += 4) {
          row.setVector(i, add(row.vector(i), v128.bitselect(ofOne, ofZero, v128.or(lanes, i32x4.splat(-((i >> bit) & 1))))));
        }
      }
      const least = splat(leastOf(row, pitch));
      for (let i = 0; i < pitch; i += 4) row.setVector(i, sub(row.vector(i), least));
    }
  }
}

/** Given posteriors that were worked out from clipped priors: writes the extrinsic part, and mends the posteriors. */
export function takePriorsOut(posteriors: Frames, priors: Frames, extrinsic: Frames, count: i32): void {
  for (let frame = 0; frame < count; frame++) {
    const posterior = posteriors.floats(frame), prior = priors.floats(frame), own = extrinsic.floats(frame);
    for (let j = 0; j < priors.length; j++) {
      own[j] = posterior[j] - clipped(prior[j]);
      posterior[j] = own[j] + prior[j];
    }
  }
}

/** From the metrics of whole blocks, those of each label in them: the least over the block's other labels. */
export function labelMetrics(blocks: Frames, labels: Frames, count: i32): void {
  const order = labels.length, bits = ctz(order), perBlock = labels.rows / blocks.rows;
  for (let frame = 0; frame < count; frame++) {
    for (let label = 0; label < labels.rows; label++) {
      const joint = blocks.row(frame, label / perBlock), row = labels.row(frame, label), shift = bits * (label % perBlock);
      for (let i = 0; i < labels.pitch; i += 4) row.setVector(i, splat(CERTAIN));
      for (let value = 0; value < blocks.length; value++) {
        const own = (value >> shift) & (order - 1);
        row[own] = min(row[own], joint[value]);
      }
    }
  }
}

/** output = weight·input, added to what is there when `accumulate` is set. */
export function addLlrs(input: Frames, weight: f32, accumulate: bool, output: Frames, count: i32): void {
  const source = input.floats(0), target = output.floats(0), keep = i32x4.splat(accumulate ? -1 : 0);
  for (let i = 0; i < count * input.pitch; i += 4) {
    const total = mulAdd(splat(weight), source.vector(i), v128.and(target.vector(i), keep));
    target.setVector(i, f32x4.pmin(splat(1e30), f32x4.pmax(splat(-1e30), total)));
  }
}

/** The LLR of a ⊕ b, ln((1 + e^(a+b))/(e^a + e^b)), in a form that cannot overflow. The output may be an input. */
export function xorLlrs(first: Frames, second: Frames, output: Frames, count: i32): void {
  const one = splat(1);
  for (let i = 0; i < count * first.pitch; i += 4) {
    const a = first.floats(0).vector(i), b = second.floats(0).vector(i), sizeA = f32x4.abs(a), sizeB = f32x4.abs(b);
    const ratio = f32x4.div(add(one, decay(add(sizeA, sizeB))), add(one, decay(f32x4.abs(sub(sizeA, sizeB)))));
    const size = f32x4.pmax(splat(0), add(f32x4.pmin(sizeA, sizeB), logarithm(ratio)));
    output.floats(0).setVector(i, v128.xor(size, v128.xor(v128.xor(a, sizeA), v128.xor(b, sizeB))));
  }
}

/** A bit is 1 where its LLR is negative. */
export function sliceLlrs(llrs: Frames, bits: Frames, count: i32): void {
  for (let frame = 0; frame < count; frame++) {
    for (let j = 0; j < llrs.length; j++) bits.word(frame)[j] = i32(llrs.floats(frame)[j] < 0);
  }
}

/** 1 − mean log2(1 + e^−L), with each LLR's sign turned so that the bit sent is 0 (Hagenauer, "The EXIT chart"). */
export function measureInformation(llrs: Frames, bits: Frames, output: Frames, count: i32): void {
  for (let frame = 0; frame < count; frame++) {
    const word = bits.word(frame);
    let total = 0.0;
    for (let j = 0; j < llrs.length; j += 4) {
      const signs = i32x4.shl(v128.load16x4_u(word.address(j)), 31);
      const isInside = i32x4.lt_s(i32x4(0, 1, 2, 3), i32x4.splat(llrs.length - j));
      total += laneSum(v128.and(isInside, softMinimum(splat(0), v128.xor(llrs.floats(frame).vector(j), signs))));
    }
    output.setNumber(frame, 1 + total / llrs.length / Math.LN2);
  }
}

/** output = base, plus each input LLR at its position. */
export function scatterLlrs(input: Frames, positions: Integers, base: Floats, output: Frames, count: i32): void {
  const length = input.length;
  for (let frame = 0; frame < count; frame++) {
    const source = input.floats(frame), target = output.floats(frame);
    copyVectors(base.address(0), target.address(0), output.frameBytes);
    for (let j = 0; j < length; j++) target[positions[j]] += source[j];
  }
}

/** A row of two metrics for each LLR. */
export function metricsOfLlrs(llrs: Frames, metrics: Frames, count: i32): void {
  for (let frame = 0; frame < count; frame++) {
    for (let j = 0; j < llrs.length; j++) {
      const llr = llrs.floats(frame)[j];
      metrics.row(frame, j).setVector(0, f32x4.pmin(splat(CERTAIN), f32x4.pmax(splat(0), f32x4(-llr, llr, CERTAIN, CERTAIN))));
    }
  }
}
