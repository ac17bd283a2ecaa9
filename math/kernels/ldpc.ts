import { BitRows } from "./bit-rows";
import { add, constant, decay, div, logarithm, mul, ONE, splat, sub } from "./lanes";
import { clearVectors, copyVectors, Floats, Frames, Integers, newNumbers } from "./memory";
import { pack } from "./words";

/** Fills in the parity of words whose message is in place. Each row of the reduced H has one parity bit, its pivot. */
export function encodeLdpc(checks: BitRows, pivots: Integers, words: Frames, packed: usize, count: i32): void {
  for (let frame = 0; frame < count; frame++) {
    const word = words.word(frame);
    pack(word, words.length, 1, packed);
    for (let i = 0; i < checks.count; i++) {
      const row = checks.row(i);
      let ones = i32x4.splat(0);
      for (let at: usize = 0; at < <usize>checks.stride; at += 16) ones = v128.xor(ones, v128.and(v128.load(row + at), v128.load(packed + at)));
      word[pivots[i]] ^= <i32>popcnt(i64x2.extract_lane(ones, 0) ^ i64x2.extract_lane(ones, 1)) & 1;
    }
  }
}

/** The nearest float below 1, which keeps a check's message finite: at most 17.3. */
const NEARLY_ONE = memory.data<f32>([0.99999994]);
/** The LLR of the dummy bit that pads short checks: a sure zero. */
const CERTAIN: f32 = 1e30;
/** An LLR this large leaves no doubt. */
const SATURATED: f32 = 1e8;

/**
 * Belief propagation with a flooding schedule. Checks are taken four at a time, one in each lane;
 * `bits` lists each group's edges, and `groupEnds` says where each group's end.
 */
@unmanaged @final
export class BeliefPropagation {
  n: i32;
  groups: i32;
  groupEnds: Integers;
  bits: Integers;
  iterations: i32;
  /** Min-sum's factor, or 0 for sum-product. */
  scale: f32;
  /** From check to bit, on each edge. */
  messages: Floats;
  beliefs: Floats;
  nextBeliefs: Floats;
  incoming: Floats;
  /** The rounds that the last word took. */
  rounds: i32;

  /** Returns whether the signs of the beliefs form a codeword, with no bit left undecided. */
  decode(llrs: Floats): bool {
    clearVectors(this.messages.address(0), 4 * this.groupEnds[this.groups - 1]);
    this.restart(this.beliefs, llrs);
    // On erasures both rules are peeling, which plain min-sum does without rounding.
    const scale: f32 = this.hasOnlyErasures(llrs) ? 1 : this.scale;
    for (this.rounds = 0; !this.isCodeword(); this.rounds++) {
      if (this.rounds == this.iterations) return false;
      this.iterate(llrs, scale);
    }
    return true;
  }

  iterate(llrs: Floats, scale: f32): void {
    const next = this.nextBeliefs, bits = this.bits, messages = this.messages;
    this.restart(next, llrs);
    for (let group = 0, start = 0; group < this.groups; start = this.groupEnds[group++]) {
      const end = this.groupEnds[group];
      if (scale) this.minSum(start, end, scale);
      else this.sumProduct(start, end);
      for (let edge = start; edge < end; edge++) next[bits[edge]] += messages[edge];
    }
    this.nextBeliefs = this.beliefs;
    this.beliefs = next;
  }

  /** The sum of the checks' messages to each bit. A word that needed no round gets one now. */
  writeExtrinsic(llrs: Floats, output: Floats): void {
    if (this.rounds == 0 && this.iterations > 0) this.iterate(llrs, this.scale);
    const sums = this.nextBeliefs;
    clearVectors(sums.address(0), 4 * this.n);
    for (let edge = 0; edge < this.groupEnds[this.groups - 1]; edge++) sums[this.bits[edge]] += this.messages[edge];
    for (let j = 0; j < this.n; j++) output[j] = sums[j];
  }

  @inline private restart(beliefs: Floats, llrs: Floats): void {
    copyVectors(llrs.address(0), beliefs.address(0), 4 * this.n);
    beliefs[this.n] = CERTAIN;
  }

  @inline private beliefsAt(edge: i32): v128 {
    const beliefs = this.beliefs, bits = this.bits.from(edge);
    return f32x4(beliefs[bits[0]], beliefs[bits[1]], beliefs[bits[2]], beliefs[bits[3]]);
  }

  private isCodeword(): bool {
    for (let group = 0, edge = 0; group < this.groups; group++) {
      let signs = i32x4.splat(0);
      for (; edge < this.groupEnds[group]; edge += 4) signs = v128.xor(signs, f32x4.lt(this.beliefsAt(edge), splat(0)));
      if (v128.any_true(signs)) return false;
    }
    for (let j = 0; j < this.n; j++) if (this.beliefs[j] == 0) return false;
    return true;
  }

  private hasOnlyErasures(llrs: Floats): bool {
    for (let j = 0; j < this.n; j++) if (llrs[j] != 0 && abs(llrs[j]) < SATURATED) return false;
    return true;
  }

  /**
   * Gives LLRs of ±1 the size ln((1 − p)/p). A check on d bits fails with probability (1 − (1 − 2p)^d)/2,
   * so the share that fail, of the checks without an erased bit, tells the bias 1 − 2p.
   */
  scaleBySyndrome(llrs: Floats): void {
    let checks = 0, failing = 0, edges = 0;
    for (let group = 0, start = 0; group < this.groups; start = this.groupEnds[group++]) {
      for (let lane = 0; lane < 4; lane++) {
        let product: f32 = 1, degree = 0;
        for (let edge = start + lane; edge < this.groupEnds[group] && this.bits[edge] < this.n; edge += 4, degree++) product *= llrs[this.bits[edge]];
        if (product == 0 || degree == 0) continue;
        checks++;
        failing += i32(product < 0);
        edges += degree;
      }
    }
    const bias = Mathf.pow(max<f32>(0.02, <f32>(checks - 2 * failing) / <f32>checks), <f32>checks / <f32>edges);
    const size = failing ? <f32>2 * Mathf.atanh(bias) : SATURATED;
    for (let j = 0; j < this.n; j++) llrs[j] *= size;
  }

  /** tanh(out/2) = Π tanh(in/2) over the check's other edges, by products from the left and from the right. */
  @inline private sumProduct(start: i32, end: i32): void {
    const messages = this.messages, incoming = this.incoming.from(-start), one = constant(ONE);
    let product = constant(NEARLY_ONE);
    for (let edge = start; edge < end; edge += 4) {
      const llr = sub(this.beliefsAt(edge), messages.vector(edge)), size = f32x4.abs(llr), e = decay(size);
      const tanh = v128.xor(div(sub(one, e), add(one, e)), v128.xor(llr, size));
      incoming.setVector(edge, tanh);
      messages.setVector(edge, product);
      product = mul(product, tanh);
    }
    product = one;
    for (let edge = end - 4; edge >= start; edge -= 4) {
      const others = mul(messages.vector(edge), product);
      product = mul(product, incoming.vector(edge));
      messages.setVector(edge, logarithm(div(add(one, others), sub(one, others))));
    }
  }

  /** |out| = scale·min |in| over the other edges, and its sign is the product of theirs. */
  @inline private minSum(start: i32, end: i32, scale: f32): void {
    const messages = this.messages, incoming = this.incoming.from(-start);
    let least = splat(1e20), second = least, signs = i32x4.splat(0);
    for (let edge = start; edge < end; edge += 4) {
      const llr = sub(this.beliefsAt(edge), messages.vector(edge)), size = f32x4.abs(llr);
      incoming.setVector(edge, llr);
      signs = v128.xor(signs, v128.xor(llr, size));
      second = f32x4.pmin(second, f32x4.pmax(least, size));
      least = f32x4.pmin(least, size);
    }
    for (let edge = start; edge < end; edge += 4) {
      const llr = incoming.vector(edge), size = f32x4.abs(llr), other = v128.bitselect(second, least, f32x4.eq(size, least));
      messages.setVector(edge, v128.xor(mul(splat(scale), other), v128.xor(signs, v128.xor(llr, size))));
    }
  }
}

export function newBeliefPropagation(
  n: i32, groups: i32, groupEnds: Integers, bits: Integers, iterations: i32, scale: f32,
): BeliefPropagation {
  const edges = groupEnds[groups - 1];
  return {
    n, groups, groupEnds, bits, iterations, scale, rounds: 0,
    messages: newNumbers<f32>(edges), incoming: newNumbers<f32>(edges),
    beliefs: newNumbers<f32>(n + 1), nextBeliefs: newNumbers<f32>(n + 1),
  };
}

export function decodeLdpc(
  decoder: BeliefPropagation, llrs: Frames, isUnscaled: bool, words: Frames, failed: Frames,
  rounds: Frames | null, extrinsic: Frames | null, count: i32,
): void {
  for (let frame = 0; frame < count; frame++) {
    if (isUnscaled) decoder.scaleBySyndrome(llrs.floats(frame));
    failed.word(frame)[0] = i32(!decoder.decode(llrs.floats(frame)));
    const word = words.word(frame), beliefs = decoder.beliefs;
    for (let j = 0; j < decoder.n; j++) word[j] = i32(beliefs[j] < 0);
    if (rounds) rounds.setNumber(frame, decoder.rounds);
    if (extrinsic) decoder.writeExtrinsic(llrs.floats(frame), extrinsic.floats(frame));
  }
}
