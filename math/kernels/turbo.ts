import { FrameLanes, newFrameLanes } from "./frame-lanes";
import { copyVectors, Floats, Frames, Integers, newNumbers } from "./memory";

const TAIL = 3;
/** LLRs are whole numbers of 1/1024, up to 4096: processors add and compare those twice as fast as floats. */
const STEPS: f32 = 1024;
const LARGEST = 1 << 22;
const ROUNDER: f32 = 12582912;
/** The cost of a state that cannot be reached. */
const NEVER = 1 << 29;
/** Costs are counted afresh from state 0 after this many steps, so that they cannot overflow. */
const RUN = 32;

@inline function splat(value: i32): v128 { return i32x4.splat(value); }
@inline function add(a: v128, b: v128): v128 { return i32x4.add(a, b); }
@inline function sub(a: v128, b: v128): v128 { return i32x4.sub(a, b); }
@inline function least(a: v128, b: v128): v128 { return i32x4.min_s(a, b); }
@inline function leastOfFour(a: v128, b: v128, c: v128, d: v128): v128 { return least(least(a, b), least(c, d)); }

/** The nearest whole numbers within ±`largest`. Adding 1.5·2^23 leaves them in the low bits. */
@inline function rounded(values: v128, largest: v128, rounder: v128): v128 {
  return sub(f32x4.add(f32x4.pmin(largest, f32x4.pmax(f32x4.neg(largest), values)), rounder), rounder);
}

// Max-log BCJR on LTE's constituent code, in costs: a branch costs the LLR of each of its bits that is 1, so 0, p, u or
// u + p. A state is the register, newest bit highest. On input 0 the states 0..7 go to 0, 4, 5, 1, 2, 6, 7, 3, with
// parity 1 from 2, 3, 4 and 5. Input 1 turns the top bit of the next state and the parity.

/** β of every state after each step, from the zero state at the end of the tail. */
function runBackward(inputs: Integers, parities: Integers, steps: i32, betas: Integers): void {
  let b0 = splat(0), b1 = splat(NEVER), b2 = b1, b3 = b1, b4 = b1, b5 = b1, b6 = b1, b7 = b1;
  for (let step = steps - 1; step >= 0; ) {
    b1 = sub(b1, b0); b2 = sub(b2, b0); b3 = sub(b3, b0); b4 = sub(b4, b0);
    b5 = sub(b5, b0); b6 = sub(b6, b0); b7 = sub(b7, b0); b0 = splat(0);
    for (const last = max(0, step - RUN); step >= last; step--) {
      const row = betas.address(32 * step), u = inputs.vector(4 * step), p = parities.vector(4 * step), both = add(u, p);
      v128.store(row, b0); v128.store(row, b1, 16); v128.store(row, b2, 32); v128.store(row, b3, 48);
      v128.store(row, b4, 64); v128.store(row, b5, 80); v128.store(row, b6, 96); v128.store(row, b7, 112);
      const n0 = least(b0, add(b4, both)), n1 = least(b4, add(b0, both));
      const n2 = least(add(b5, p), add(b1, u)), n3 = least(add(b1, p), add(b5, u));
      const n4 = least(add(b2, p), add(b6, u)), n5 = least(add(b6, p), add(b2, u));
      b6 = least(b7, add(b3, both));
      b7 = least(b3, add(b7, both));
      b0 = n0; b1 = n1; b2 = n2; b3 = n3; b4 = n4; b5 = n5;
    }
  }
}

/** Each input bit's extrinsic LLR: the least α + parity's cost + β with the bit 1, less that with the bit 0. */
function runForward(inputs: Integers, parities: Integers, k: i32, betas: Integers, extrinsic: Integers): void {
  let a0 = splat(0), a1 = splat(NEVER), a2 = a1, a3 = a1, a4 = a1, a5 = a1, a6 = a1, a7 = a1;
  for (let step = 0; step < k; ) {
    a1 = sub(a1, a0); a2 = sub(a2, a0); a3 = sub(a3, a0); a4 = sub(a4, a0);
    a5 = sub(a5, a0); a6 = sub(a6, a0); a7 = sub(a7, a0); a0 = splat(0);
    for (const end = min(k, step + RUN); step < end; step++) {
      const row = betas.address(32 * step), u = inputs.vector(4 * step), p = parities.vector(4 * step), both = add(u, p);
      const b0 = v128.load(row), b4 = v128.load(row, 64), b3 = v128.load(row, 48), b7 = v128.load(row, 112);
      const zeroZero = leastOfFour(add(a0, b0), add(a1, b4), add(a6, b7), add(a7, b3));
      const oneOne = leastOfFour(add(a0, b4), add(a1, b0), add(a6, b3), add(a7, b7));
      const b1 = v128.load(row, 16), b5 = v128.load(row, 80), b2 = v128.load(row, 32), b6 = v128.load(row, 96);
      const zeroOne = leastOfFour(add(a2, b5), add(a3, b1), add(a4, b2), add(a5, b6));
      const oneZero = leastOfFour(add(a2, b1), add(a3, b5), add(a4, b6), add(a5, b2));
      extrinsic.setVector(4 * step, sub(least(oneZero, add(oneOne, p)), least(zeroZero, add(zeroOne, p))));

      const n0 = least(a0, add(a1, both)), n4 = least(a1, add(a0, both));
      const n1 = least(add(a3, p), add(a2, u)), n5 = least(add(a2, p), add(a3, u));
      a2 = least(add(a4, p), add(a5, u));
      const n6 = least(add(a5, p), add(a4, u));
      a3 = least(a7, add(a6, both));
      a7 = least(a6, add(a7, both));
      a0 = n0; a1 = n1; a4 = n4; a5 = n5; a6 = n6;
    }
  }
}

/** What one of the two constituent decoders reads and writes, for each step in its own order. */
@unmanaged @final
class Constituent {
  /** The systematic LLR plus the other's scaled extrinsic one. */
  inputs: Integers;
  parities: Integers;
  extrinsic: Integers;
}

/** LTE's turbo code, with a frame in each lane. Extrinsic LLRs are scaled before they are passed on (Vogt and Finger). */
@unmanaged @final
export class TurboDecoder {
  k: i32;
  /** The second encoder's step i takes message bit interleaver[i]. */
  interleaver: Integers;
  iterations: i32;
  scale: f32;
  exitsEarly: bool;
  lanes: FrameLanes;
  first: Constituent;
  second: Constituent;
  systematic: Integers;
  posteriors: Integers;
  betas: Integers;
  /** One frame's LLRs. */
  word: Integers;

  /** A word is x, z and z′ for each step, then x and z for the first tail's steps and the second's. */
  load(llrs: Floats, prior: Frames | null, frame: i32, lane: i32): void {
    const k = this.k, first = this.first, second = this.second, word = this.word, tails = word.from(3 * k);
    const largest = f32x4.splat(<f32>LARGEST), rounder = f32x4.splat(ROUNDER), steps = f32x4.splat(STEPS);
    if (prior) {
      const sums = changetype<Floats>(word);
      copyVectors(llrs.address(0), sums.address(0), 12 * k + 16 * TAIL);
      for (let i = 0; i < k; i++) sums[3 * i] += prior.floats(frame)[i];
      llrs = sums;
    }
    for (let j = 0; j < 3 * k + 4 * TAIL; j += 4) word.setVector(j, rounded(f32x4.mul(steps, llrs.vector(j)), largest, rounder));
    const systematic = this.systematic.from(lane), inputs = first.inputs.from(lane), early = first.parities.from(lane), late = second.parities.from(lane);
    for (let i = 0; i < k; i++) {
      inputs[4 * i] = systematic[4 * i] = word[3 * i];
      early[4 * i] = word[3 * i + 1];
      late[4 * i] = word[3 * i + 2];
    }
    for (let i = 0, at = 4 * k + lane; i < TAIL; i++, at += 4) {
      first.inputs[at] = tails[2 * i];
      first.parities[at] = tails[2 * i + 1];
      second.inputs[at] = tails[2 * (TAIL + i)];
      second.parities[at] = tails[2 * (TAIL + i) + 1];
    }
  }

  /** Runs both decoders, and returns the lanes in which they decide every bit, and decide it alike. */
  iterate(): i32 {
    const k = this.k, systematic = this.systematic, interleaver = this.interleaver, posteriors = this.posteriors;
    const earlyInputs = this.first.inputs, early = this.first.extrinsic, lateInputs = this.second.inputs, late = this.second.extrinsic;
    const scale = f32x4.splat(this.scale), largest = f32x4.splat(<f32>LARGEST), rounder = f32x4.splat(ROUNDER);
    this.decodeConstituent(this.first);
    for (let i = 0; i < k; i++) {
      const at = 4 * interleaver[i], passed = rounded(f32x4.mul(scale, f32x4.convert_i32x4_s(early.vector(at))), largest, rounder);
      lateInputs.setVector(4 * i, add(systematic.vector(at), passed));
    }
    this.decodeConstituent(this.second);
    let differ = splat(0);
    for (let i = 0; i < k; i++) {
      const at = 4 * interleaver[i], extrinsic = late.vector(4 * i), posterior = add(lateInputs.vector(4 * i), extrinsic);
      differ = v128.or(differ, v128.or(v128.xor(posterior, add(earlyInputs.vector(at), early.vector(at))), i32x4.eq(posterior, splat(0))));
      posteriors.setVector(at, posterior);
      earlyInputs.setVector(at, add(systematic.vector(at), rounded(f32x4.mul(scale, f32x4.convert_i32x4_s(extrinsic)), largest, rounder)));
    }
    this.lanes.countRound();
    return ~i32x4.bitmask(differ);
  }

  @inline private decodeConstituent(own: Constituent): void {
    runBackward(own.inputs, own.parities, this.k + TAIL, this.betas);
    runForward(own.inputs, own.parities, this.k, this.betas, own.extrinsic);
  }
}

export function newTurboDecoder(k: i32, interleaver: Integers, iterations: i32, scale: f32, exitsEarly: bool): TurboDecoder {
  const size = 4 * (k + TAIL);
  return {
    k, interleaver, iterations, scale, exitsEarly, lanes: newFrameLanes(), first: newConstituent(size), second: newConstituent(size),
    systematic: newNumbers<i32>(size), posteriors: newNumbers<i32>(size), betas: newNumbers<i32>(8 * size), word: newNumbers<i32>(size),
  };
}

function newConstituent(size: i32): Constituent {
  return { inputs: newNumbers<i32>(size), parities: newNumbers<i32>(size), extrinsic: newNumbers<i32>(size) };
}

/** `failed` is raised where the two decoders still differ after the last round. */
export function decodeTurbo(
  decoder: TurboDecoder, llrs: Frames, prior: Frames | null, messages: Frames, failed: Frames,
  rounds: Frames | null, extrinsic: Frames | null, count: i32,
): void {
  const lanes = decoder.lanes;
  for (let next = 0; next < count || lanes.busy; ) {
    for (; lanes.hasRoom && next < count; next++) decoder.load(llrs.floats(next), prior, next, lanes.admit(next));
    for (let agreeing = decoder.iterate(), rest = lanes.busy; rest; rest &= rest - 1) {
      const lane = ctz(rest), frame = lanes.frames[lane], agrees = (agreeing >> lane) & 1;
      if (!(agrees && decoder.exitsEarly) && lanes.rounds[lane] < decoder.iterations) continue;
      lanes.slice<i32>(decoder.posteriors, lane, messages);
      failed.word(frame)[0] = agrees ^ 1;
      if (rounds) rounds.setNumber(frame, lanes.rounds[lane]);
      for (let i = 0; extrinsic && i < decoder.k; i++) {
        extrinsic.floats(frame)[i] = <f32>(decoder.posteriors[4 * i + lane] - decoder.systematic[4 * i + lane]) / STEPS + llrs.floats(frame)[3 * i];
      }
      lanes.release(lane);
    }
  }
}
