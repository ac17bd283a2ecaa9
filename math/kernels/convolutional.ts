// The decoders take four frames at once, one in each lane. Metrics are −ln P, up to a constant.
import { add, decay, div, logarithm, splat, sub } from "./lanes";
import { CERTAIN, LARGEST_PRIOR, softMinimum } from "./llrs";
import { Floats, Frames, Integers, newNumbers, Symbols } from "./memory";

const IMPOSSIBLE: f32 = 1e30;
/** Path metrics are brought back to zero this often, to keep their precision. */
const STEPS_BETWEEN_SHIFTS = 32;

/** Where fewer than four frames are left, the last fills the other lanes. */
@inline
function laneFrame(frame: i32, lane: i32, count: i32): i32 {
  return min(frame + lane, count - 1);
}

/**
 * A branch is the shift register's contents, bit 0 being the newest. It leads from state branch >> 1 to state
 * branch mod `states`. Its label holds the coded bits, and above them the message bit.
 */
@unmanaged @final
export class Trellis {
  states: i32;
  outputs: i32;
  labels: Integers;
  k: i32;
  /** Zeros shifted in after the message. */
  tail: i32;
  /** The LLRs of each step's label bits. */
  inputs: Floats;
  /** The present step's metric of each label. */
  costs: Floats;
  /** For Viterbi: the address in `costs` of each branch's metric. */
  places: Integers;

  /** Puts every `stride`-th LLR of four frames, from `first` on, at one bit of the steps' inputs. */
  private loadBit(llrs: Frames, frame: i32, count: i32, first: i32, stride: i32, bit: i32, limit: f32): void {
    const a = llrs.floats(frame), b = llrs.floats(laneFrame(frame, 1, count));
    const c = llrs.floats(laneFrame(frame, 2, count)), d = llrs.floats(laneFrame(frame, 3, count));
    const inputs = this.inputs, length = llrs.length, width = 4 * (this.outputs + 1), most = splat(limit), least = splat(-limit);
    for (let j = first, at = 4 * bit; j < length; j += stride, at += width) {
      inputs.setVector(at, f32x4.pmin(most, f32x4.pmax(least, f32x4(a[j], b[j], c[j], d[j]))));
    }
  }

  /** Without `priors`, the message bits' inputs are left as they were. */
  load(llrs: Frames, priors: Frames | null, frame: i32, count: i32, limit: f32): void {
    for (let bit = 0; bit < this.outputs; bit++) this.loadBit(llrs, frame, count, bit, this.outputs, bit, limit);
    if (priors) this.loadBit(priors, frame, count, 0, 1, this.outputs, limit);
  }

  /** A bit costs |LLR| where it goes against its LLR's sign, so that the best path's metric stays small. */
  @inline fillCosts(step: i32, bits: i32): void {
    const costs = this.costs, llrs = this.inputs.from(4 * step * (this.outputs + 1));
    costs.setVector(0, splat(0));
    for (let bit = 0, size = 4; bit < bits; bit++, size <<= 1) {
      const ofOne = f32x4.pmax(llrs.vector(4 * bit), splat(0)), ofZero = sub(ofOne, llrs.vector(4 * bit));
      for (let i = 0; i < size; i += 4) {
        costs.setVector(size + i, add(costs.vector(i), ofOne));
        costs.setVector(i, add(costs.vector(i), ofZero));
      }
    }
  }

  /** The same, unrolled for the usual rate of 1/2. */
  @inline fillTwoCosts(step: i32): void {
    const costs = this.costs, llrs = this.inputs.from(4 * step * (this.outputs + 1));
    const firstOne = f32x4.pmax(llrs.vector(0), splat(0)), firstZero = sub(firstOne, llrs.vector(0));
    const secondOne = f32x4.pmax(llrs.vector(4), splat(0)), secondZero = sub(secondOne, llrs.vector(4));
    costs.setVector(0, add(firstZero, secondZero));
    costs.setVector(4, add(firstOne, secondZero));
    costs.setVector(8, add(firstZero, secondOne));
    costs.setVector(12, add(firstOne, secondOne));
  }

  @inline costOf(branch: i32): v128 {
    return this.costs.vector(4 * this.labels[branch]);
  }

  /** The encoder starts in the zero state. */
  start(metrics: Floats): void {
    for (let state = 0; state < this.states; state++) metrics.setVector(4 * state, splat(state ? IMPOSSIBLE : 0));
  }

  shiftToZero(metrics: Floats): void {
    let least = metrics.vector(0);
    for (let i = 4; i < 4 * this.states; i += 4) least = f32x4.pmin(least, metrics.vector(i));
    for (let i = 0; i < 4 * this.states; i += 4) metrics.setVector(i, sub(metrics.vector(i), least));
  }
}

export function newTrellis(states: i32, outputs: i32, labels: Integers, k: i32, tail: i32): Trellis {
  const inputs = newNumbers<f32>(4 * (outputs + 1) * (k + tail));
  return { states, outputs, labels, k, tail, inputs, costs: newNumbers<f32>(8 << outputs), places: newNumbers<i32>(2 * states) };
}

/** `bits` spells out each branch's coded bits in a vector. `feedback` masks the delays that are added to the input. */
export function encodeConvolutional(trellis: Trellis, bits: Symbols, feedback: i32, messages: Frames, words: Frames, count: i32): void {
  const outputs = trellis.outputs, k = trellis.k, steps = k + trellis.tail, lastState = trellis.states - 1;
  for (let frame = 0; frame < count; frame++) {
    const message = messages.word(frame), word = words.word(frame);
    for (let step = 0, branch = 0, at = 0; step < steps; step++, at += outputs) {
      branch = (branch & lastState) << 1;
      if (step < k) branch |= feedback ? message[step] ^ (popcnt(branch & feedback) & 1) : message[step];
      // Its zeros reach into what comes next, which is written later.
      word.setVector(at, bits.vector(8 * branch));
    }
  }
}

/**
 * States j and j + half both lead to 2j and 2j + 1, which get the better of their two paths. Returns a mask for each of
 * the two, set where that path comes from j + half. If every generator taps both ends, opposite branches cost the same.
 */
@inline
function butterfly(low: Floats, high: Floats, next: Floats, places: Integers, j: i32, isSymmetric: bool): v128 {
  const fromLow = low.vector(4 * j), fromHigh = high.vector(4 * j);
  const toEven = v128.load(places[4 * j]), toOdd = v128.load(places[4 * j + 1]);
  const evenLow = add(fromLow, toEven), evenHigh = add(fromHigh, isSymmetric ? toOdd : v128.load(places[4 * j + 2]));
  const oddLow = add(fromLow, toOdd), oddHigh = add(fromHigh, isSymmetric ? toEven : v128.load(places[4 * j + 3]));
  next.setVector(8 * j, f32x4.pmin(evenLow, evenHigh));
  next.setVector(8 * j + 4, f32x4.pmin(oddLow, oddHigh));
  return i16x8.narrow_i32x4_s(f32x4.lt(evenHigh, evenLow), f32x4.lt(oddHigh, oddLow));
}

/** Butterflies j and j + 1. Their four states' decisions make one symbol, with the bit 4·state + lane. */
@inline
function twoButterflies(low: Floats, high: Floats, next: Floats, places: Integers, j: i32, isSymmetric: bool, decisions: Symbols): void {
  const early = butterfly(low, high, next, places, j, isSymmetric);
  decisions[j >> 1] = i8x16.bitmask(i8x16.narrow_i16x8_s(early, butterfly(low, high, next, places, j + 1, isSymmetric)));
}

/** One step of any code. */
function addCompareSelect(trellis: Trellis, now: Floats, next: Floats, decisions: Symbols): void {
  const half = trellis.states >> 1;
  for (let j = 0; j < half; j += 2) twoButterflies(now, now.from(4 * half), next, trellis.places, j, false, decisions);
}

/** The same for a symmetric code of 16 states or more, eight butterflies at a time. */
function addCompareSelectSymmetric(trellis: Trellis, now: Floats, next: Floats, decisions: Symbols): void {
  const half = trellis.states >> 1, allPlaces = trellis.places;
  for (let j = 0; j < half; j += 8) {
    const low = now.from(4 * j), high = low.from(4 * half), to = next.from(8 * j), places = allPlaces.from(4 * j), own = decisions.from(j >> 1);
    twoButterflies(low, high, to, places, 0, true, own);
    twoButterflies(low, high, to, places, 2, true, own);
    twoButterflies(low, high, to, places, 4, true, own);
    twoButterflies(low, high, to, places, 6, true, own);
  }
}

/** The likeliest message (Viterbi). `paths` has room for two vectors for each state, and `decisions` for every step's. */
export function decodeViterbi(
  trellis: Trellis, llrs: Frames, priors: Frames | null, paths: Floats, decisions: Symbols, messages: Frames, count: i32,
): void {
  const states = trellis.states, outputs = trellis.outputs, k = trellis.k, steps = k + trellis.tail, labels = trellis.labels;
  const bits = outputs + i32(priors != null), mask = (1 << bits) - 1, width = states >> 2;
  const isSymmetric = states >= 16 && (labels[1] & mask) == (labels[states] & mask);
  for (let i = 0; i < 2 * states; i++) {
    trellis.places[i] = <i32>trellis.costs.address(4 * (labels[2 * (i >> 2) + (i & 1) + (i & 2 ? states : 0)] & mask));
  }
  for (let frame = 0; frame < count; frame += 4) {
    let now = paths, next = paths.from(4 * states);
    trellis.load(llrs, priors, frame, count, Infinity);
    trellis.start(now);
    for (let step = 0; step < steps; step++) {
      if (bits == 2) trellis.fillTwoCosts(step);
      else trellis.fillCosts(step, bits);
      if (isSymmetric) addCompareSelectSymmetric(trellis, now, next, decisions.from(step * width));
      else addCompareSelect(trellis, now, next, decisions.from(step * width));
      const spare = now;
      now = next;
      next = spare;
      if (step % STEPS_BETWEEN_SHIFTS == 0) trellis.shiftToZero(now);
    }
    traceBack(trellis, now, decisions, width, messages, frame, count);
  }
}

/** The best state that the tail can end in. */
function lastState(trellis: Trellis, metrics: Floats): i32 {
  let best = 0;
  for (let state = 0; state < trellis.states; state += 1 << trellis.tail) if (metrics[4 * state] < metrics[4 * best]) best = state;
  return best;
}

/** The branch by which a state's survivor came. */
@inline
function survivor(decisions: Symbols, lane: i32, state: i32, delays: i32): i32 {
  return state | (((decisions[state >> 2] >> (4 * (state & 3) + lane)) & 1) << delays);
}

/** Follows the four survivors back together, since each step of one waits for the last. */
function traceBack(trellis: Trellis, metrics: Floats, decisions: Symbols, width: i32, messages: Frames, frame: i32, count: i32): void {
  const labels = trellis.labels, outputs = trellis.outputs, k = trellis.k, delays = ctz(trellis.states);
  const first = messages.word(frame), second = messages.word(laneFrame(frame, 1, count));
  const third = messages.word(laneFrame(frame, 2, count)), fourth = messages.word(laneFrame(frame, 3, count));
  let a = 2 * lastState(trellis, metrics), b = 2 * lastState(trellis, metrics.from(1));
  let c = 2 * lastState(trellis, metrics.from(2)), d = 2 * lastState(trellis, metrics.from(3));
  for (let step = k + trellis.tail - 1; step >= 0; step--) {
    const own = decisions.from(step * width);
    a = survivor(own, 0, a >> 1, delays);
    b = survivor(own, 1, b >> 1, delays);
    c = survivor(own, 2, c >> 1, delays);
    d = survivor(own, 3, d >> 1, delays);
    if (step >= k) continue;
    first[step] = labels[a] >> outputs;
    second[step] = labels[b] >> outputs;
    third[step] = labels[c] >> outputs;
    fourth[step] = labels[d] >> outputs;
  }
}

/**
 * Exact a-posteriori LLRs (Bahl, Cocke, Jelinek and Raviv), from clipped inputs. A branch's posterior metric is
 * α(its start) + γ(branch) + β(its end). `forward` has room for α at every step, and for three more sets of states.
 */
export function decodeBcjr(
  trellis: Trellis, llrs: Frames, priors: Frames | null, forward: Floats, ofMessage: Frames | null, ofWord: Frames | null, count: i32,
): void {
  const states = trellis.states, outputs = trellis.outputs, k = trellis.k, steps = k + trellis.tail;
  for (let step = 0; !priors && step < k; step++) trellis.inputs.setVector(4 * (step * (outputs + 1) + outputs), splat(0));
  const beta = forward.from(4 * steps * states), branches = beta.from(4 * states);
  for (let frame = 0; frame < count; frame += 4) {
    trellis.load(llrs, priors, frame, count, LARGEST_PRIOR);
    trellis.start(forward);
    for (let step = 0; step < steps - 1; step++) {
      const alpha = forward.from(4 * step * states), next = alpha.from(4 * states);
      trellis.fillCosts(step, outputs + 1);
      for (let state = 0; state < states; state++) {
        const low = add(alpha.vector(4 * (state >> 1)), trellis.costOf(state));
        next.setVector(4 * state, softMinimum(low, add(alpha.vector(4 * ((state + states) >> 1)), trellis.costOf(state + states))));
      }
      trellis.shiftToZero(next);
    }
    for (let state = 0; state < states; state++) beta.setVector(4 * state, splat(state & ((1 << trellis.tail) - 1) ? IMPOSSIBLE : 0));
    for (let step = steps - 1; step >= 0; step--) {
      const alpha = forward.from(4 * step * states);
      trellis.fillCosts(step, outputs + 1);
      for (let branch = 0; branch < 2 * states; branch++) branches.setVector(4 * branch, add(trellis.costOf(branch), beta.vector(4 * (branch & (states - 1)))));
      for (let state = 0; state < states; state++) {
        const byZero = branches.vector(8 * state), byOne = branches.vector(8 * state + 4);
        beta.setVector(4 * state, softMinimum(byZero, byOne));
        branches.setVector(8 * state, add(byZero, alpha.vector(4 * state)));
        branches.setVector(8 * state + 4, add(byOne, alpha.vector(4 * state)));
      }
      trellis.shiftToZero(beta);
      if (ofMessage && step < k) writeLanes(labelLlr(trellis, branches, outputs), ofMessage, frame, count, step);
      for (let bit = 0; ofWord && bit < outputs; bit++) writeLanes(labelLlr(trellis, branches, bit), ofWord, frame, count, step * outputs + bit);
    }
  }
}

/** ln Σ e^−metric over the branches whose label has a 0 at `bit`, less that over the others. */
function labelLlr(trellis: Trellis, branches: Floats, bit: i32): v128 {
  const labels = trellis.labels, size = 2 * trellis.states;
  let leastZero = splat(Infinity), leastOne = leastZero, zero = splat(0), one = zero;
  for (let branch = 0; branch < size; branch++) {
    if ((labels[branch] >> bit) & 1) leastOne = f32x4.pmin(leastOne, branches.vector(4 * branch));
    else leastZero = f32x4.pmin(leastZero, branches.vector(4 * branch));
  }
  for (let branch = 0; branch < size; branch++) {
    if ((labels[branch] >> bit) & 1) one = add(one, decay(sub(branches.vector(4 * branch), leastOne)));
    else zero = add(zero, decay(sub(branches.vector(4 * branch), leastZero)));
  }
  return f32x4.pmin(splat(CERTAIN), f32x4.pmax(splat(-CERTAIN), add(sub(leastOne, leastZero), logarithm(div(zero, one)))));
}

@inline
function writeLanes(values: v128, output: Frames, frame: i32, count: i32, at: i32): void {
  output.floats(frame)[at] = f32x4.extract_lane(values, 0);
  if (frame + 1 < count) output.floats(frame + 1)[at] = f32x4.extract_lane(values, 1);
  if (frame + 2 < count) output.floats(frame + 2)[at] = f32x4.extract_lane(values, 2);
  if (frame + 3 < count) output.floats(frame + 3)[at] = f32x4.extract_lane(values, 3);
}
