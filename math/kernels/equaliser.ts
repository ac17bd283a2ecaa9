import {
  complex, Complexes, conjugate, imaginaryPart, invert, minus, newComplexes, plus, realPart, scaled, squaredSize, times,
} from "./complex";
import { Floats, Frames, Integers, newNumbers } from "./memory";
import { gainsOf, samplesOf } from "./reception";

/** Keeps HᴴH invertible. It caps a stream's SINR at about 100 dB. */
const RIDGE: f64 = 1e-10;

@inline
function sampleAt(row: Floats, pitch: i32, use: i32): v128 {
  return complex(row[use], row[pitch + use]);
}

/** Writes HᴴH for one channel use, and returns its trace. */
function gram(received: Frames, frame: i32, use: i32, nr: i32, nt: i32, matrix: Complexes): f64 {
  const pitch = received.pitch;
  let trace = 0.0;
  for (let i = 0; i < nt; i++) {
    for (let j = 0; j <= i; j++) {
      let total = complex(0, 0);
      for (let receiver = 0; receiver < nr; receiver++) {
        const a = sampleAt(gainsOf(received, frame, nr, nt, receiver, i), pitch, use);
        total = plus(total, times(conjugate(a), sampleAt(gainsOf(received, frame, nr, nt, receiver, j), pitch, use)));
      }
      matrix[j * nt + i] = conjugate(total);
      matrix[i * nt + j] = total;
    }
    trace += realPart(matrix[i * nt + i]);
  }
  return trace;
}

/** The mean over a frame's first `uses` of log2 det(I + snr·HᴴH). */
export function measureCapacity(received: Frames, nr: i32, nt: i32, uses: i32, snr: f64, matrix: Complexes, output: Frames, count: i32): void {
  for (let frame = 0; frame < count; frame++) {
    let total = 0.0;
    for (let use = 0; use < uses; use++) {
      const trace = gram(received, frame, use, nr, nt, matrix);
      if (trace == 0) continue;
      if (nt == 1 || snr == Infinity) {
        total += Math.log1p(snr * trace);
        continue;
      }
      for (let i = 0; i < nt * nt; i++) matrix[i] = plus(scaled(matrix[i], snr), complex(i % (nt + 1) == 0 ? 1 : 0, 0));
      total += invert(matrix, nt, true);
    }
    output.setNumber(frame, total / uses / Math.LN2);
  }
}

/**
 * Linear detection of unit-energy streams: x̂ = P·Hᴴy with P = (HᴴH + λI)⁻¹, where λ is 0 for zero forcing and N0 for
 * MMSE. Stream k is then x̂ = μ·x + noise, with μ = 1 − λ·P_kk and SINR μ/(N0·P_kk) (Tse and Viswanath, section 8.3).
 */
@unmanaged @final
export class Equaliser {
  nr: i32;
  nt: i32;
  n0: f64;
  isMmse: bool;
  /** With points, streams are decided and cancelled one by one, the best first. */
  order: i32;
  points: Floats;
  /** λ and P of the present channel use, and P as cancelling has left it. */
  lambda: f64;
  inverse: Complexes;
  remaining: Complexes;
  matched: Complexes;
  estimates: Complexes;
  isDone: Integers;

  prepare(received: Frames, frame: i32, use: i32): void {
    const nt = this.nt, inverse = this.inverse;
    const ridge = RIDGE * gram(received, frame, use, this.nr, nt, inverse) + 1e-30;
    this.lambda = this.isMmse ? max(this.n0, ridge) : ridge;
    for (let k = 0; k < nt; k++) inverse[k * nt + k] = plus(inverse[k * nt + k], complex(this.lambda, 0));
    invert(inverse, nt, false);
  }

  estimate(received: Frames, frame: i32, use: i32): void {
    const nr = this.nr, nt = this.nt, pitch = received.pitch;
    for (let k = 0; k < nt; k++) {
      let total = complex(0, 0);
      for (let receiver = 0; receiver < nr; receiver++) {
        const gain = sampleAt(gainsOf(received, frame, nr, nt, receiver, k), pitch, use);
        total = plus(total, times(conjugate(gain), sampleAt(samplesOf(received, frame, receiver), pitch, use)));
      }
      this.matched[k] = total;
    }
    for (let k = 0; k < nt; k++) {
      let total = complex(0, 0);
      for (let j = 0; j < nt; j++) total = plus(total, times(this.inverse[k * nt + j], this.matched[j]));
      this.estimates[k] = total;
    }
  }

  /** Writes stream k as y = h·x + CN(0,1), with h² its SINR, and returns the unbiased estimate. */
  write(k: i32, variance: f64, output: Floats, pitch: i32): v128 {
    const bias = max(1 - this.lambda * variance, 1e-30), unbiased = scaled(this.estimates[k], 1 / bias);
    const gain = Math.sqrt(bias / (max(this.n0, this.lambda) * variance));
    output[0] = <f32>(gain * realPart(unbiased));
    output[pitch] = <f32>(gain * imaginaryPart(unbiased));
    output[2 * pitch] = <f32>gain;
    return unbiased;
  }

  /** Once x_k is known, x̂_j loses P_jk/P_kk·(x̂_k − x_k), and P loses P_jk·P_kl/P_kk. */
  cancelInOrder(output: Floats, pitch: i32): void {
    const nt = this.nt, p = this.remaining, estimates = this.estimates, isDone = this.isDone;
    for (let i = 0; i < nt * nt; i++) p[i] = this.inverse[i];
    for (let k = 0; k < nt; k++) isDone[k] = 0;
    for (let step = 0; step < nt; step++) {
      let k = -1;
      for (let j = 0; j < nt; j++) if (!isDone[j] && (k < 0 || realPart(p[j * nt + j]) < realPart(p[k * nt + k]))) k = j;
      isDone[k] = 1;
      const variance = realPart(p[k * nt + k]);
      const error = minus(estimates[k], this.nearest(this.write(k, variance, output.from(k), pitch)));
      for (let j = 0; j < nt; j++) {
        if (isDone[j]) continue;
        const factor = scaled(p[j * nt + k], 1 / variance);
        estimates[j] = minus(estimates[j], times(factor, error));
        for (let l = 0; l < nt; l++) p[j * nt + l] = minus(p[j * nt + l], times(factor, p[k * nt + l]));
      }
    }
  }

  private nearest(estimate: v128): v128 {
    let best = complex(0, 0), least = Infinity;
    for (let i = 0; i < this.order; i++) {
      const point = complex(this.points[2 * i], this.points[2 * i + 1]), distance = squaredSize(minus(estimate, point));
      if (distance < least) best = point;
      least = min(least, distance);
    }
    return best;
  }
}

export function newEqualiser(nr: i32, nt: i32, n0: f64, isMmse: bool, order: i32, points: Floats): Equaliser {
  return {
    nr, nt, n0, isMmse, order, points, lambda: 0, inverse: newComplexes(nt * nt), remaining: newComplexes(nt * nt),
    matched: newComplexes(nt), estimates: newComplexes(nt), isDone: newNumbers<i32>(nt),
  };
}

/** `output` is a reception by one antenna of every stream in turn, or of stream `only` if that is not negative. */
export function equalise(equaliser: Equaliser, received: Frames, isQuasiStatic: bool, only: i32, output: Frames, count: i32): void {
  const nt = equaliser.nt, pitch = output.pitch;
  for (let frame = 0; frame < count; frame++) {
    const samples = output.floats(frame);
    for (let use = 0; use < received.length; use++) {
      if (use == 0 || !isQuasiStatic) equaliser.prepare(received, frame, use);
      equaliser.estimate(received, frame, use);
      if (equaliser.order > 0) equaliser.cancelInOrder(samples.from(use * nt), pitch);
      else if (only >= 0) equaliser.write(only, realPart(equaliser.inverse[only * (nt + 1)]), samples.from(use), pitch);
      else for (let k = 0; k < nt; k++) equaliser.write(k, realPart(equaliser.inverse[k * (nt + 1)]), samples.from(use * nt + k), pitch);
    }
  }
}
