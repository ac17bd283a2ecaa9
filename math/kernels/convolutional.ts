import { add, splat, sub } from "./lanes";
import { clipped, oddLanes, parityLlr, softMinimum } from "./llrs";
import { Floats, Frames, Integers, newNumbers } from "./memory";
import { leastOf } from "./metrics";

const IMPOSSIBLE: f32 = 1e30;
/** Viterbi's path metrics are brought back to zero this often, to keep their precision. */
const STEPS_BETWEEN_SHIFTS = 64;

/**
 * A shift register of at least three delays. A branch is the register's contents, bit 0 being the newest, and leads from
 * state branch >> 1 to state branch mod `states`. Each coded bit is the parity of the branch under a mask, and so is
 * the message bit, whose mask comes last. Metrics are −ln P, up to a constant.
 */
@unmanaged @final
export class Trellis {
  states: i32;
  outputs: i32;
  masks: Integers;
  /** Each branch's bits: the coded ones, then the message's. */
  labels: Integers;
  k: i32;
  /** Zeros shifted in after the message. */
  tail: i32;
  /** For each label, the metrics of four branches whose first has that label. */
  costs: Floats;
  /** Viterbi's place in `costs` for each branch of four butterflies. */
  places: Integers;

  /** The lanes are the branches 0, 1, 2, 3, shifted left by `shift`. */
  @inline fillCosts(llrs: Floats, prior: f32, hasPrior: bool, shift: i32, clips: bool): void {
    const costs = this.costs, outputs = this.outputs;
    costs.setVector(0, splat(0));
    for (let bit = 0, size = 4; bit < outputs + i32(hasPrior); bit++, size <<= 1) {
      const llr = bit < outputs ? llrs[bit] : prior, value = splat(clips ? clipped(llr) : llr);
      const turned = v128.xor(value, i32x4.shl(oddLanes(this.masks[bit] >> shift), 31));
      const ofOne = f32x4.pmax(turned, splat(0)), ofZero = sub(ofOne, turned);
      for (let i = 0; i < size; i += 4) {
        costs.setVector(size + i, add(costs.vector(i), ofOne));
        costs.setVector(i, add(costs.vector(i), ofZero));
      }
    }
  }

  @inline start(metrics: Floats): void {
    for (let state = 0; state < this.states; state++) metrics[state] = state ? IMPOSSIBLE : 0;
  }

  @inline canEndIn(state: i32): bool {
    return (state & ((1 << this.tail) - 1)) == 0;
  }

  @inline shiftToZero(metrics: Floats): void {
    const least = splat(leastOf(metrics, this.states));
    for (let i = 0; i < this.states; i += 4) metrics.setVector(i, sub(metrics.vector(i), least));
  }
}

export function newTrellis(states: i32, outputs: i32, masks: Integers, labels: Integers, k: i32, tail: i32): Trellis {
  return { states, outputs, masks, labels, k, tail, costs: newNumbers<f32>(8 << outputs), places: newNumbers<i32>(states / 2) };
}

export function encodeConvolutional(trellis: Trellis, messages: Frames, words: Frames, count: i32): void {
  const outputs = trellis.outputs, labels = trellis.labels, k = trellis.k, lastState = trellis.states - 1;
  const feedback = trellis.masks[outputs] & ~1;
  for (let frame = 0; frame < count; frame++) {
    const message = messages.word(frame), word = words.word(frame);
    for (let step = 0, branch = 0, at = 0; step < k + trellis.tail; step++) {
      branch = (branch & lastState) << 1;
      if (step < k) branch |= feedback ? message[step] ^ (popcnt(branch & feedback) & 1) : message[step];
      for (let bit = 0, label = labels[branch]; bit < outputs; bit++) word[at++] = (label >> bit) & 1;
    }
  }
}

/** The likeliest message (Viterbi). `paths` has room for two metrics for each state, and `decisions` for a bit for each state and step. */
export function decodeViterbi(
  trellis: Trellis, llrs: Frames, priors: Frames | null, paths: Floats, decisions: usize, messages: Frames, count: i32,
): void {
  const states = trellis.states, half = states >> 1, outputs = trellis.outputs, k = trellis.k, steps = k + trellis.tail;
  const labels = trellis.labels, places = trellis.places, hasPrior = priors != null;
  for (let i = 0; i < half; i++) {
    const label = labels[2 * (i & ~3) + (i & 1) + (i & 2) * half] & ((1 << (outputs + i32(hasPrior))) - 1);
    places[i] = <i32>trellis.costs.address(4 * label);
  }
  for (let frame = 0; frame < count; frame++) {
    let now = paths, next = paths.from(states), decision = decisions;
    trellis.start(now);
    for (let step = 0; step < steps; step++) {
      trellis.fillCosts(llrs.floats(frame).from(step * outputs), priors && step < k ? priors.floats(frame)[step] : 0, hasPrior, 1, false);
      // States j and j + half both lead to 2j and 2j + 1. A byte of decisions has the four even ones, then the odd.
      for (let j = 0; j < half; j += 4) {
        const low = now.vector(j), high = now.vector(half + j), place = places.from(j);
        const evenLow = add(low, v128.load(place[0])), evenHigh = add(high, v128.load(place[2]));
        const oddLow = add(low, v128.load(place[1])), oddHigh = add(high, v128.load(place[3]));
        const even = f32x4.pmin(evenLow, evenHigh), odd = f32x4.pmin(oddLow, oddHigh);
        next.setVector(2 * j, f32x4.shuffle(even, odd, 0, 4, 1, 5));
        next.setVector(2 * j + 4, f32x4.shuffle(even, odd, 2, 6, 3, 7));
        store<u8>(decision++, i32x4.bitmask(f32x4.lt(evenHigh, evenLow)) | (i32x4.bitmask(f32x4.lt(oddHigh, oddLow)) << 4));
      }
      const spare = now;
      now = next;
      next = spare;
      if (step % STEPS_BETWEEN_SHIFTS == 0) trellis.shiftToZero(now);
    }
    let state = 0;
    for (let other = 1; other < states; other++) if (trellis.canEndIn(other) && now[other] < now[state]) state = other;
    const message = messages.word(frame);
    for (let step = steps - 1; step >= 0; step--) {
      decision -= states >> 3;
      const isHigh = (<i32>load<u8>(decision + (state >> 3)) >> (((state & 1) << 2) | ((state >> 1) & 3))) & 1;
      const branch = state + isHigh * states;
      if (step < k) message[step] = labels[branch] >> outputs;
      state = branch >> 1;
    }
  }
}

/**
 * Exact a-posteriori LLRs (Bahl, Cocke, Jelinek and Raviv), from clipped inputs. A branch's posterior metric is
 * α(its start) + γ(branch) + β(its end). `forward` has room for α at every step and three more sets of states.
 */
export function decodeBcjr(
  trellis: Trellis, llrs: Frames, priors: Frames | null, forward: Floats, ofMessage: Frames | null, ofWord: Frames | null, count: i32,
): void {
  const states = trellis.states, outputs = trellis.outputs, k = trellis.k, steps = k + trellis.tail;
  const labels = trellis.labels, costs = trellis.costs, backward = forward.from(steps * states), branches = backward.from(states);
  for (let frame = 0; frame < count; frame++) {
    trellis.start(forward);
    for (let step = 0; step < steps - 1; step++) {
      const alpha = forward.from(step * states), next = alpha.from(states);
      trellis.fillCosts(llrs.floats(frame).from(step * outputs), priors && step < k ? priors.floats(frame)[step] : 0, true, 0, true);
      for (let state = 0; state < states; state += 4) {
        const low = add(doubled(alpha, state), costs.vector(4 * labels[state]));
        next.setVector(state, softMinimum(low, add(doubled(alpha, states + state), costs.vector(4 * labels[states + state]))));
      }
      trellis.shiftToZero(next);
    }
    for (let state = 0; state < states; state++) backward[state] = trellis.canEndIn(state) ? 0 : IMPOSSIBLE;
    for (let step = steps - 1; step >= 0; step--) {
      const alpha = forward.from(step * states);
      trellis.fillCosts(llrs.floats(frame).from(step * outputs), priors && step < k ? priors.floats(frame)[step] : 0, true, 0, true);
      for (let branch = 0; branch < 2 * states; branch += 4) {
        branches.setVector(branch, add(costs.vector(4 * labels[branch]), backward.vector(branch & (states - 1))));
      }
      for (let state = 0; state < states; state += 4) {
        const early = branches.vector(2 * state), late = branches.vector(2 * state + 4);
        backward.setVector(state, softMinimum(f32x4.shuffle(early, late, 0, 2, 4, 6), f32x4.shuffle(early, late, 1, 3, 5, 7)));
      }
      trellis.shiftToZero(backward);
      for (let branch = 0; branch < 2 * states; branch += 4) branches.setVector(branch, add(branches.vector(branch), doubled(alpha, branch)));
      if (ofMessage && step < k) ofMessage.floats(frame)[step] = parityLlr(branches, 2 * states, trellis.masks[outputs]);
      for (let bit = 0; ofWord && bit < outputs; bit++) ofWord.floats(frame)[step * outputs + bit] = parityLlr(branches, 2 * states, trellis.masks[bit]);
    }
  }
}

/** The metrics of the states that four consecutive branches start from. */
@inline
function doubled(metrics: Floats, branch: i32): v128 {
  const pair = v128.load64_zero(metrics.address(branch >> 1));
  return f32x4.shuffle(pair, pair, 0, 0, 1, 1);
}
