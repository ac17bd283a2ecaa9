import { FrameLanes, newFrameLanes, spread } from "./frame-lanes";
import { add, constant, decay, div, logarithm, mul, ONE, SIGN_BIT, splat, sub } from "./lanes";
import { copyVectors, Floats, Frames, Integers, newNumbers } from "./memory";

/** The nearest float below 1, which keeps a check's message finite: at most 17.3. */
const NEARLY_ONE = memory.data<f32>([0.99999994]);
/** An LLR this large leaves no doubt. */
const SATURATED: f32 = 1e8;
/** 2^30: on erasures every LLR is 0 or this large, so sums of them are exact. */
const KNOWN: f32 = 1073741824;
const LARGEST_MESSAGE: f32 = 1e20;
/** The LLR of a bit that is wrong once in twenty, for want of anything better. */
const GUESSED_SIZE: f32 = 2.944;
/** A layer of several checks has at most this many edges. */
const LAYER_EDGES = 256;

/**
 * Belief propagation on a frame in each lane. In a flooding round every check reads the beliefs of the round before;
 * in a layered one each check updates them for the next (Hocevar, 2004).
 */
@unmanaged @final
export class BeliefPropagation {
  n: i32;
  checks: i32;
  /** `bits` lists each check's edges, and `ends` says where each check's end. */
  ends: Integers;
  bits: Integers;
  /** The checks after which a layer ends. Those of one layer can be worked in any order. */
  layerEnds: Integers;
  iterations: i32;
  /** Min-sum's factor, or 0 for sum-product. */
  scale: f32;
  isLayered: bool;
  lanes: FrameLanes;
  /** From check to bit, on each edge. */
  messages: Floats;
  channel: Floats;
  beliefs: Floats;
  nextBeliefs: Floats;
  /** From bit to check, on the edges of one layer; and tanh of half that. */
  incoming: Floats;
  tanhs: Floats;

  /** Puts a frame's LLRs in a lane. */
  load(llrs: Floats, lane: i32, onErasures: bool): void {
    const n = this.n;
    for (let j = 0; onErasures && j < n; j++) this.incoming[j] = KNOWN * Mathf.sign(llrs[j]);
    if (onErasures) llrs = this.incoming;
    spread(llrs, n, this.beliefs.from(lane));
    if (!this.isLayered) spread(llrs, n, this.channel.from(lane));
  }

  /** Those of the lanes in which the beliefs' signs form a codeword, with no bit left undecided. */
  codewordsIn(lanes: i32): i32 {
    const beliefs = this.beliefs, bits = this.bits, ends = this.ends;
    for (let check = 0, edge = 0; lanes && check < this.checks; check++) {
      let signs = i32x4.splat(0);
      for (const end = ends[check]; edge < end; edge++) signs = v128.xor(signs, beliefs.vector(4 * bits[edge]));
      lanes &= ~i32x4.bitmask(signs);
    }
    let undecided = i32x4.splat(0);
    for (let j = 0, end = lanes ? 4 * this.n : 0; j < end; j += 4) undecided = v128.or(undecided, f32x4.eq(beliefs.vector(j), splat(0)));
    return lanes & ~i32x4.bitmask(undecided);
  }

  /** On erasures both rules are peeling, which plain min-sum does without rounding. */
  iterate(onErasures: bool): void {
    const next = this.nextBeliefs;
    if (!this.isLayered) copyVectors(this.channel.address(0), next.address(0), 16 * this.n);
    const scale: f32 = onErasures ? 1 : this.scale, largest = onErasures ? KNOWN : LARGEST_MESSAGE;
    if (!scale) this.sumProduct();
    else if (this.isLayered) this.minSum(scale, largest, true, this.beliefs);
    else this.minSum(scale, largest, false, next);
    this.lanes.countRound();
    if (this.isLayered) return;
    this.nextBeliefs = this.beliefs;
    this.beliefs = next;
  }

  /** tanh(out/2) = Π tanh(in/2) over the check's other edges, by products from the left and from the right. */
  private sumProduct(): void {
    const started = this.lanes.started, one = constant(ONE), beliefs = this.beliefs, incoming = this.incoming, tanhs = this.tanhs;
    const isLayered = this.isLayered, next = isLayered ? beliefs : this.nextBeliefs;
    for (let layer = 0, check = 0, start = 0; check < this.checks; layer++) {
      const last = this.layerEnds[layer], edges = this.ends[last - 1] - start, bits = this.bits.from(start), messages = this.messages.from(4 * start);
      for (let i = 0; i < edges; i++) {
        const llr = sub(beliefs.vector(4 * bits[i]), v128.and(started, messages.vector(4 * i))), size = f32x4.abs(llr), e = decay(size);
        incoming.setVector(4 * i, llr);
        tanhs.setVector(4 * i, v128.xor(div(sub(one, e), add(one, e)), v128.xor(llr, size)));
      }
      for (let from = 0; check < last; check++) {
        const to = 4 * (this.ends[check] - start);
        let product = constant(NEARLY_ONE);
        for (let i = from; i < to; i += 4) {
          messages.setVector(i, product);
          product = mul(product, tanhs.vector(i));
        }
        product = one;
        for (let i = to - 4; i >= from; i -= 4) {
          const others = mul(messages.vector(i), product);
          product = mul(product, tanhs.vector(i));
          messages.setVector(i, div(add(one, others), sub(one, others)));
        }
        from = to;
      }
      for (let i = 0; i < edges; i++) {
        const message = logarithm(messages.vector(4 * i));
        messages.setVector(4 * i, message);
        next.setVector(4 * bits[i], add(isLayered ? incoming.vector(4 * i) : next.vector(4 * bits[i]), message));
      }
      start += edges;
    }
  }

  /** |out| = scale·min |in| over the other edges, and its sign is the product of theirs. */
  @inline private minSum(scale: f32, largest: f32, isLayered: bool, next: Floats): void {
    const started = this.lanes.started, beliefs = this.beliefs, signBit = constant(SIGN_BIT), ends = this.ends, checks = this.checks;
    const bits = this.bits, messages = this.messages, factor = splat(scale), cap = splat(largest);
    for (let check = 0, start = 0; check < checks; check++) {
      const end = ends[check];
      let least = cap, second = cap, signs = i32x4.splat(0);
      for (let edge = start; edge < end; edge++) {
        const llr = sub(beliefs.vector(4 * bits[edge]), v128.and(started, messages.vector(4 * edge))), size = v128.andnot(llr, signBit);
        messages.setVector(4 * edge, llr);
        signs = v128.xor(signs, llr);
        second = i32x4.min_s(second, i32x4.max_s(least, size));
        least = i32x4.min_s(least, size);
      }
      const usual = v128.xor(mul(factor, least), v128.and(signs, signBit)), change = v128.xor(mul(factor, least), mul(factor, second));
      for (; start < end; start++) {
        const llr = messages.vector(4 * start), size = v128.andnot(llr, signBit), at = 4 * bits[start];
        const message = v128.xor(v128.xor(usual, v128.xor(llr, size)), v128.and(i32x4.eq(size, least), change));
        messages.setVector(4 * start, message);
        next.setVector(at, add(isLayered ? llr : next.vector(at), message));
      }
    }
  }

  /** The sum of the checks' messages to each bit. */
  writeExtrinsic(lane: i32, output: Floats): void {
    for (let j = 0; j < this.n; j++) output[j] = 0;
    for (let edge = 0; this.iterations && edge < this.ends[this.checks - 1]; edge++) output[this.bits[edge]] += this.messages[4 * edge + lane];
  }

  /**
   * Gives LLRs of ±1 the size ln((1 − p)/p). A check on d bits fails with probability (1 − (1 − 2p)^d)/2,
   * so the share that fail, of the checks without an erased bit, tells the bias 1 − 2p.
   */
  scaleBySyndrome(llrs: Floats): void {
    let checks = 0, failing = 0, edges = 0;
    for (let check = 0, start = 0; check < this.checks; start = this.ends[check++]) {
      let product: f32 = 1;
      for (let edge = start; edge < this.ends[check]; edge++) product *= Mathf.sign(llrs[this.bits[edge]]);
      if (product == 0) continue;
      checks++;
      failing += i32(product < 0);
      edges += this.ends[check] - start;
    }
    const bias = Mathf.pow(max<f32>(0.02, <f32>(checks - 2 * failing) / <f32>checks), <f32>checks / <f32>edges);
    const size = failing ? <f32>2 * Mathf.atanh(bias) : checks ? SATURATED : GUESSED_SIZE;
    for (let j = 0; j < this.n; j++) llrs[j] *= size;
  }
}

function hasOnlyErasures(llrs: Floats, n: i32): bool {
  for (let j = 0; j < n; j++) if (llrs[j] != 0 && abs(llrs[j]) < SATURATED) return false;
  return true;
}

export function newBeliefPropagation(
  n: i32, checks: i32, ends: Integers, bits: Integers, layerEnds: Integers, iterations: i32, scale: f32, isLayered: bool,
): BeliefPropagation {
  return {
    n, checks, ends, bits, layerEnds, iterations, scale, isLayered, lanes: newFrameLanes(), messages: newNumbers<f32>(4 * ends[checks - 1]),
    channel: newNumbers<f32>(4 * n + 16), beliefs: newNumbers<f32>(4 * n + 16), nextBeliefs: newNumbers<f32>(4 * n + 16),
    incoming: newNumbers<f32>(4 * max(n, LAYER_EDGES)), tanhs: newNumbers<f32>(4 * max(n, LAYER_EDGES)),
  };
}

/** Decodes the frames that hold only erasures and certain bits, or else all the others. */
function decodeKind(
  decoder: BeliefPropagation, onErasures: bool, llrs: Frames, words: Frames, failed: Frames,
  rounds: Frames | null, extrinsic: Frames | null, count: i32,
): void {
  const lanes = decoder.lanes;
  // `fresh` lanes have not been tested since they changed. A word that needed no round `lingers` for one, for its extrinsic LLRs.
  for (let next = 0, fresh = 0, lingering = 0; next < count || lanes.busy; ) {
    for (; lanes.hasRoom && next < count; next++) {
      if (hasOnlyErasures(llrs.floats(next), decoder.n) != onErasures) continue;
      const lane = lanes.admit(next);
      decoder.load(llrs.floats(next), lane, onErasures);
      fresh |= 1 << lane;
    }
    if (!fresh && lanes.busy) {
      decoder.iterate(onErasures);
      fresh = lanes.busy;
    }
    for (const codewords = decoder.codewordsIn(fresh & ~lingering); fresh; fresh &= fresh - 1) {
      const lane = ctz(fresh), bit = 1 << lane, frame = lanes.frames[lane], taken = lanes.rounds[lane];
      if (lingering & bit) {
        lingering ^= bit;
      } else {
        if (!(codewords & bit) && taken < decoder.iterations) continue;
        lanes.slice<f32>(decoder.beliefs, lane, words);
        failed.word(frame)[0] = i32(!(codewords & bit));
        if (rounds) rounds.setNumber(frame, taken);
        if (extrinsic && taken == 0 && decoder.iterations) {
          lingering |= bit;
          continue;
        }
      }
      if (extrinsic) decoder.writeExtrinsic(lane, extrinsic.floats(frame));
      lanes.release(lane);
    }
  }
}

export function decodeLdpc(
  decoder: BeliefPropagation, llrs: Frames, isUnscaled: bool, words: Frames, failed: Frames,
  rounds: Frames | null, extrinsic: Frames | null, count: i32,
): void {
  for (let frame = 0; isUnscaled && frame < count; frame++) decoder.scaleBySyndrome(llrs.floats(frame));
  decodeKind(decoder, false, llrs, words, failed, rounds, extrinsic, count);
  decodeKind(decoder, true, llrs, words, failed, rounds, extrinsic, count);
}
