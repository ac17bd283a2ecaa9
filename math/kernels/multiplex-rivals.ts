// The scores of rivals.ts where each antenna sends a label, so that there are too many rivals to list.
import { decay, laneSum, mul, mulAdd, splat } from "./lanes";
import { Floats, Frames, Integers } from "./memory";
import { SphereDetector } from "./sphere-detector";

@unmanaged @final
export class MultiplexRivals {
  sphere: SphereDetector;
  n0: f32;
  meanGain: f32;
  /** A rival counts as close while its metric is within this of the sent labels'. */
  margin: f32;
  /** As in rare/multiplex-bounds.ts. */
  reward: f32;
  nodeCount: i32;
  nodes: Floats;
  weights: Floats;
  sent: Integers;
  scores: usize;

  /** Adds the scores of the rivals below this level whose metric is within the margin. */
  visit(level: i32, costSoFar: f32, ownCost: f32): void {
    const sphere = this.sphere, costs = sphere.costs.from(level * sphere.pitch), radius = ownCost + this.margin * this.n0;
    sphere.fillCosts(level, costSoFar);
    for (let i = 0; i < sphere.pitch; i += 4) {
      for (let lanes = i32x4.bitmask(f32x4.lt(costs.vector(i), f32x4.splat(radius))); lanes; lanes &= lanes - 1) {
        const label = i + ctz(lanes);
        sphere.path[level] = label;
        if (level) this.visit(level - 1, costs[label], ownCost);
        else this.score((costs[label] - ownCost) / this.n0);
      }
    }
  }

  /** Adds the path's scores, each times its term in the block's bound over its Chernoff bound in Rayleigh fading. */
  private score(excess: f64): void {
    const sphere = this.sphere, nt = sphere.nt, path = sphere.path, sent = this.sent;
    let factor = 1.0, distance = 0.0;
    for (let antenna = 0; antenna < nt; antenna++) if (path[antenna] != sent[antenna]) factor *= this.reward;
    for (let slot = 0; slot < sphere.slots; slot++) {
      let size = 0.0;
      for (let row = 0; row < nt; row++) {
        let re = 0.0, im = 0.0;
        for (let antenna = row; antenna < nt; antenna++) {
          const points = sphere.pointsOf(antenna, slot), to = points.from(path[antenna]), from = points.from(sent[antenna]);
          const dRe = <f64>(to[0] - from[0]), dIm = <f64>(to[sphere.pitch] - from[sphere.pitch]);
          if (antenna == row) size += dRe * dRe + dIm * dIm;
          re += sphere.channel.re(slot, row, antenna) * dRe - sphere.channel.im(slot, row, antenna) * dIm;
          im += sphere.channel.re(slot, row, antenna) * dIm + sphere.channel.im(slot, row, antenna) * dRe;
        }
        distance += (re * re + im * im) / (4 * this.n0);
      }
      size *= this.meanGain / (4 * this.n0);
      let bound = splat(0);
      for (let i = 0; i < this.nodeCount; i += 4) bound = mulAdd(this.weights.vector(i), decay(mul(this.nodes.vector(i), splat(<f32>size))), bound);
      factor *= laneSum(bound);
      for (let receiver = 0; receiver < sphere.nr; receiver++) factor *= 1 + size;
    }
    if (distance == 0) return;
    const winning = excess < 0 ? Math.sqrt(4 * Math.PI / distance) * (distance - excess / 4) : 0;
    // A rival that was drawn beyond the margin is mirrored to as far the other way.
    const close = Math.exp(-excess / 2) * (excess > -this.margin ? 1 : 2);
    v128.store(this.scores, f64x2.add(v128.load(this.scores), f64x2(factor * winning, factor * close)));
  }
}

export function newMultiplexRivals(
  sphere: SphereDetector, n0: f32, meanGain: f32, margin: f32, reward: f32, nodeCount: i32, nodes: Floats, weights: Floats,
): MultiplexRivals {
  return { sphere, n0, meanGain, margin, reward, nodeCount, nodes, weights, sent: changetype<Integers>(0), scores: 0 };
}

/** Two doubles for each block. The frame holds the noise in place of y. */
export function scoreMultiplexRivals(rivals: MultiplexRivals, received: Frames, frame: i32, sent: Integers, scores: usize): void {
  const sphere = rivals.sphere, nt = sphere.nt;
  for (let block = 0; block * sphere.slots < received.length; block++) {
    rivals.sent = sent.from(block * nt);
    rivals.scores = scores + 16 * block;
    v128.store(rivals.scores, f64x2.splat(0));
    sphere.prepare(received, frame, block * sphere.slots, nt - 1);
    let ownCost: f32 = 0;
    for (let slot = 0; slot < sphere.slots; slot++) {
      for (let row = 0; row < nt; row++) ownCost += <f32>(sphere.channel.re(slot, row, nt) ** 2 + sphere.channel.im(slot, row, nt) ** 2);
      for (let antenna = 0; antenna < nt; antenna++) {
        const point = sphere.pointsOf(antenna, slot).from(rivals.sent[antenna]);
        sphere.channel.addSent(slot, antenna, point[0], point[sphere.pitch]);
      }
    }
    rivals.visit(nt - 1, 0, ownCost);
  }
}
