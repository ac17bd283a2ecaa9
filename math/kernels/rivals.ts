// Pairwise errors, for importance sampling. Signals and noise are in units of √(4·N0). A rival x′ of the sent x is then
// at δ = H(x′ − x), e^(−‖δ‖²) is the Chernoff bound on its winning, and it wins when 2·Re⟨n, δ⟩ > ‖δ‖².
import { add, decay, differenceOfProducts, div, energyOf, laneSum, mul, splat, sub, sumOfProducts } from "./lanes";
import { clearVectors, Floats, Frames, Integers, newNumbers } from "./memory";
import { indexOf, leastOf } from "./metrics";
import { gainsOf, samplesOf } from "./reception";

/** The blocks that a modem can send, as one receiver sees them. Each lane is one label. */
@unmanaged @final
export class Rivals {
  nr: i32;
  nt: i32;
  slots: i32;
  order: i32;
  pitch: i32;
  /** 1/√(4·N0) */
  scale: f32;
  /** A complex row for each slot and transmit antenna. */
  points: Floats;
  /** Hx: a complex row for each slot and receive antenna. */
  images: Floats;
  /** ‖δ‖², and infinity where δ is 0. */
  distances: Floats;
  exponents: Floats;
  /** Each block's label in the frame. */
  sent: Integers;

  /** Fills `distances`, and returns the least. */
  distancesFrom(label: i32): f32 {
    const pitch = this.pitch, images = this.images, end = 2 * this.slots * this.nr * pitch;
    for (let i = 0; i < pitch; i += 4) {
      let total = splat(0);
      for (let row = 0; row < end; row += 2 * pitch) {
        const re = sub(images.vector(row + i), images.splat(row + label));
        total = add(total, energyOf(re, sub(images.vector(row + pitch + i), images.splat(row + pitch + label))));
      }
      this.distances.setVector(i, v128.bitselect(total, splat(Infinity), f32x4.gt(total, splat(1e-30))));
    }
    for (let i = this.order; i < pitch; i++) this.distances[i] = Infinity;
    return leastOf(this.distances, pitch);
  }
}

export function newRivals(
  nr: i32, nt: i32, slots: i32, order: i32, scale: f32, points: Floats, images: Floats, distances: Floats, sent: Integers,
): Rivals {
  const pitch = max(order, 4);
  return { nr, nt, slots, order, pitch, scale, points, images, distances, sent, exponents: newNumbers<f32>(pitch) };
}

/** Finds the label nearest to each block of a signal. */
export function findSent(rivals: Rivals, signal: Frames, frame: i32): void {
  const pitch = rivals.pitch, rows = signal.rows, slots = rivals.slots, misses = rivals.distances;
  for (let block = 0; block * slots < signal.length; block++) {
    clearVectors(misses.address(0), 4 * pitch);
    for (let slot = 0, points = rivals.points; slot < slots; slot++) {
      for (let row = 0; row < rows; row++, points = points.from(pitch)) {
        const value = signal.row(frame, row).splat(block * slots + slot);
        for (let i = 0; i < pitch; i += 4) {
          const miss = sub(points.vector(i), value);
          misses.setVector(i, add(misses.vector(i), mul(miss, miss)));
        }
      }
    }
    for (let i = rivals.order; i < pitch; i++) misses[i] = Infinity;
    rivals.sent[block] = indexOf(misses, leastOf(misses, pitch));
  }
}

/** Writes the images under the H of the block that starts at `use`. */
export function viewRivals(rivals: Rivals, received: Frames, frame: i32, use: i32): void {
  const pitch = rivals.pitch, nr = rivals.nr, nt = rivals.nt, step = received.pitch, scale = splat(rivals.scale);
  for (let slot = 0, image = rivals.images; slot < rivals.slots; slot++) {
    for (let receiver = 0; receiver < nr; receiver++, image = image.from(2 * pitch)) {
      const gains = gainsOf(received, frame, nr, nt, receiver, 0).from(use + slot);
      for (let antenna = 0; antenna < nt; antenna++) {
        const x = rivals.points.from(2 * (slot * nt + antenna) * pitch), factor = antenna + 1 < nt ? splat(1) : scale;
        const hRe = gains.splat(2 * antenna * step), hIm = gains.splat((2 * antenna + 1) * step);
        for (let i = 0; i < pitch; i += 4) {
          const xRe = x.vector(i), xIm = x.vector(pitch + i);
          let re = differenceOfProducts(hRe, xRe, hIm, xIm), im = sumOfProducts(hRe, xIm, hIm, xRe);
          if (antenna > 0) {
            re = add(image.vector(i), re);
            im = add(image.vector(pitch + i), im);
          }
          image.setVector(i, mul(factor, re));
          image.setVector(pitch + i, mul(factor, im));
        }
      }
    }
  }
}

/** Σ e^(−m·‖δ‖²) over a label's rivals, for m = strength, 2·strength, 4·strength, ..., as `steps` doubles. */
export function sumRivals(rivals: Rivals, label: i32, strength: f32, steps: i32, sums: usize): void {
  const least = rivals.distancesFrom(label), terms = rivals.exponents;
  let common = least < Infinity ? Math.exp(-<f64>strength * least) : 0;
  for (let step = 0; step < steps; step++, common *= common) {
    let total = splat(0);
    for (let i = 0; common > 0 && i < rivals.pitch; i += 4) {
      // The floor keeps the squares from becoming subnormal, which is slow.
      const term = step ? terms.vector(i) : decay(mul(splat(strength), sub(rivals.distances.vector(i), splat(least))));
      const floored = f32x4.pmax(term, splat(1e-18));
      terms.setVector(i, mul(floored, floored));
      total = add(total, term);
    }
    store<f64>(sums + 8 * step, common * laneSum(total));
  }
}

/**
 * For each block, two doubles whose means are both Σ e^(−‖δ‖²): √(2π)·Σ z over the rivals that win, z being the noise
 * along δ in standard deviations, and Σ √(P(y | x′)/P(y | x)) over all. The frame holds the noise in place of y.
 * H changes only every `held` blocks.
 */
export function scoreRivals(rivals: Rivals, received: Frames, frame: i32, held: i32, scores: usize): void {
  const pitch = rivals.pitch, nr = rivals.nr, slots = rivals.slots, images = rivals.images, exponents = rivals.exponents;
  const samples = samplesOf(received, frame, 0), step = received.pitch;
  for (let block = 0; block * slots < received.length; block++) {
    if (block % held == 0) viewRivals(rivals, received, frame, block * slots);
    const label = rivals.sent[block];
    let winning = splat(0), likelihood = splat(0);
    for (let i = 0; i < pitch; i += 4) {
      let distance = splat(0), along = distance;
      for (let slot = 0, image = images; slot < slots; slot++) {
        let noise = samples.from(block * slots + slot);
        for (let receiver = 0; receiver < nr; receiver++, image = image.from(2 * pitch), noise = noise.from(2 * step)) {
          const re = sub(image.vector(i), image.splat(label)), im = sub(image.vector(pitch + i), image.splat(pitch + label));
          distance = add(distance, energyOf(re, im));
          along = add(along, sumOfProducts(re, noise.splat(0), im, noise.splat(step)));
        }
      }
      along = mul(along, splat(2 * rivals.scale));
      const isLabel = i32x4.lt_s(i32x4(0, 1, 2, 3), i32x4.splat(rivals.order - i));
      const isRival = v128.and(isLabel, f32x4.gt(distance, splat(1e-30)));
      winning = add(winning, v128.and(div(along, f32x4.sqrt(distance)), v128.and(isRival, f32x4.gt(along, distance))));
      exponents.setVector(i, v128.bitselect(mul(splat(2), sub(distance, along)), splat(Infinity), isRival));
    }
    const least = leastOf(exponents, pitch);
    for (let i = 0; i < pitch; i += 4) likelihood = add(likelihood, decay(sub(exponents.vector(i), splat(least))));
    store<f64>(scores + 16 * block, Math.sqrt(4 * Math.PI) * laneSum(winning));
    store<f64>(scores + 16 * block + 8, least < Infinity ? Math.exp(-least) * laneSum(likelihood) : 0);
  }
}
