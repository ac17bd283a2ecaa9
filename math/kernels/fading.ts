// These work on the last `paths` complex rows of a frame, which hold H in a fade and in a reception alike.
import { add, decay, differenceOfProducts, div, energyOf, laneSum, logarithm, mul, mulAdd, splat, sub, sumOfProducts } from "./lanes";
import { clearVectors, Floats, Frames } from "./memory";
import { drawGaussians } from "./gaussian";
import { seek, Stream } from "./random";

@inline
function lastRows(frames: Frames, frame: i32, paths: i32): Floats {
  return frames.row(frame, frames.rows - 2 * paths);
}

/**
 * H = lineOfSight + CN(0, scattered), drawn afresh every `coherence` channel uses, or Nakagami where m is not 0.
 * `draws` is scratch space for one frame's gains.
 */
export function drawFading(
  stream: Stream, output: Frames, paths: i32, lineOfSight: f32, scattered: f32, nakagamiM: f32, coherence: i32,
  draws: Floats, first: f64, count: i32,
): void {
  const pitch = output.pitch;
  const fades = (output.length + coherence - 1) / coherence, drawPitch = (paths * fades + 3) & ~3;
  for (let frame = 0; frame < count; frame++) {
    seek(stream, first + <f64>frame);
    const gains = lastRows(output, frame, paths);
    if (coherence == 1) {
      drawGaussians(stream, gains, 2 * paths * pitch, scattered);
      for (let path = 0; nakagamiM && path < paths; path++) makeNakagami(stream, gains.from(2 * path * pitch), pitch, nakagamiM, scattered);
    } else {
      drawGaussians(stream, draws, 2 * drawPitch, scattered);
      if (nakagamiM) makeNakagami(stream, draws, drawPitch, nakagamiM, scattered);
      if (fades == 1) holdThroughout(draws, drawPitch, paths, gains, pitch);
      else for (let path = 0; path < paths; path++) {
        hold(draws.from(path * fades), fades, coherence, gains.from(2 * path * pitch), pitch);
        hold(draws.from(drawPitch + path * fades), fades, coherence, gains.from((2 * path + 1) * pitch), pitch);
      }
    }
    for (let path = 0; lineOfSight && path < paths; path++) {
      const re = gains.from(2 * path * pitch);
      for (let use = 0; use < pitch; use += 4) re.setVector(use, add(re.vector(use), splat(lineOfSight)));
    }
  }
}

/** Repeats each value `coherence` times along a row. */
@inline
function hold(values: Floats, fades: i32, coherence: i32, row: Floats, pitch: i32): void {
  for (let use = 0; use < pitch; use++) row[use] = values[min(use / coherence, fades - 1)];
}

function holdThroughout(draws: Floats, drawPitch: i32, paths: i32, gains: Floats, pitch: i32): void {
  for (let path = 0; path < paths; path++, gains = gains.from(2 * pitch)) {
    const re = draws.splat(path), im = draws.splat(drawPitch + path);
    let use = 0;
    do {
      gains.setVector(use, re);
      gains.setVector(pitch + use, im);
    } while ((use += 4) < pitch);
  }
}

const GAUSSIANS = memory.data(64, 16);

/**
 * Keeps each gain's phase, and gives it a power of Gamma(m, meanGain/m) by Marsaglia and Tsang's rejection method.
 * Below m = 1 it is Gamma(m + 1)·U^(1/m). The energy of a CN(0,1) draw stands for −ln U.
 */
function makeNakagami(stream: Stream, gains: Floats, pitch: i32, m: f32, meanGain: f32): void {
  const draws = changetype<Floats>(GAUSSIANS), one = splat(1);
  const d = (m < 1 ? m + 1 : m) - <f32>1 / 3, step = splat(Mathf.sqrt(2 / (9 * d)));
  for (let i = 0; i < pitch; i += 4) {
    let power = splat(0), isDrawn = power;
    while (!i32x4.all_true(isDrawn)) {
      drawGaussians(stream, draws, 16, 1);
      const x = draws.vector(0), root = mulAdd(step, x, one), v = mul(root, mul(root, root));
      const bound = mulAdd(splat(d), add(sub(one, v), logarithm(v)), mulAdd(x, x, energyOf(draws.vector(8), draws.vector(12))));
      const isNew = v128.andnot(v128.and(f32x4.gt(v, splat(1e-30)), f32x4.gt(bound, splat(0))), isDrawn);
      power = v128.bitselect(mul(splat(d * meanGain / m), v), power, isNew);
      isDrawn = v128.or(isDrawn, isNew);
    }
    const re = gains.vector(i), im = gains.vector(pitch + i), energy = f32x4.pmax(energyOf(re, im), splat(1e-37));
    if (m < 1) power = mul(power, decay(div(energy, splat(m * meanGain))));
    const scale = f32x4.sqrt(div(power, energy));
    gains.setVector(i, mul(scale, re));
    gains.setVector(pitch + i, mul(scale, im));
  }
}

/** Each path is Σ g·wave over the complex rows of `waves`, with the g in its own row of `weights`. */
export function sumWaves(weights: Frames, waves: Floats, output: Frames, count: i32): void {
  const pitch = output.pitch, paths = weights.rows >> 1, terms = weights.length, drawPitch = weights.pitch;
  for (let frame = 0; frame < count; frame++) {
    for (let path = 0; path < paths; path++) {
      const h = lastRows(output, frame, paths).from(2 * path * pitch), draws = weights.complexRow(frame, path);
      clearVectors(h.address(0), 8 * pitch);
      for (let term = 0; term < terms; term++) {
        const wave = waves.from(2 * term * pitch), gRe = draws.splat(term), gIm = draws.splat(drawPitch + term);
        for (let use = 0; use < pitch; use += 4) {
          const re = wave.vector(use), im = wave.vector(pitch + use);
          h.setVector(use, add(h.vector(use), differenceOfProducts(gRe, re, gIm, im)));
          h.setVector(pitch + use, add(h.vector(pitch + use), sumOfProducts(gRe, im, gIm, re)));
        }
      }
    }
  }
}

/** vec H = lineOfSight + L·vec H, in place, for a real lower triangular L. */
export function mixPaths(output: Frames, paths: i32, lower: Floats, lineOfSight: f32, count: i32): void {
  const pitch = output.pitch;
  for (let frame = 0; frame < count; frame++) {
    const h = lastRows(output, frame, paths);
    for (let path = paths - 1; path >= 0; path--) {
      for (let i = 0; i < 2 * pitch; i += 4) {
        let total = splat(i < pitch ? lineOfSight : 0);
        for (let other = 0; other <= path; other++) total = mulAdd(lower.splat(path * paths + other), h.vector(2 * other * pitch + i), total);
        h.setVector(2 * path * pitch + i, total);
      }
    }
  }
}

/** H = gain·(the input's H), from use `start` on. An input or output of one use holds for the whole frame. */
export function copyGains(input: Frames, output: Frames, paths: i32, start: i32, gain: f32, count: i32): void {
  const isHeld = input.length == 1 || output.length == 1;
  for (let frame = 0; frame < count; frame++) {
    for (let row = 0; row < 2 * paths; row++) {
      const source = lastRows(input, frame, paths).from(row * input.pitch + start);
      const target = lastRows(output, frame, paths).from(row * output.pitch);
      if (isHeld) for (let use = 0; use < output.pitch; use += 4) target.setVector(use, splat(gain * source[0]));
      else for (let use = 0; use < output.pitch; use += 4) target.setVector(use, mul(splat(gain), source.vector(use)));
    }
  }
}

/** Multiplies H's column for each sender by the root of that sender's power in the frame. */
export function applyPowers(received: Frames, nr: i32, nt: i32, powers: Floats, count: i32): void {
  const pitch = received.pitch;
  for (let frame = 0; frame < count; frame++) {
    for (let path = 0; path < nr * nt; path++) {
      const power = powers[frame * nt + (path % nt)], h = lastRows(received, frame, nr * nt).from(2 * path * pitch);
      for (let i = 0; power != 1 && i < 2 * pitch; i += 4) h.setVector(i, mul(splat(Mathf.sqrt(power)), h.vector(i)));
    }
  }
}

/** scale·Σ weight·|h|² over the paths, as a mean over the first `uses`. A gain of 0 stays 0 at any scale. */
export function measureGain(input: Frames, paths: i32, weights: Floats, uses: i32, scale: f64, output: Frames, count: i32): void {
  const pitch = input.pitch, whole = uses & ~3;
  for (let frame = 0; frame < count; frame++) {
    let total = 0.0;
    for (let path = 0; path < paths; path++) {
      const h = lastRows(input, frame, paths).from(2 * path * pitch);
      let energy = 0.0;
      for (let use = 0; use < whole; use += 4) energy += laneSum(energyOf(h.vector(use), h.vector(pitch + use)));
      for (let use = whole; use < uses; use++) energy += h[use] * h[use] + h[pitch + use] * h[pitch + use];
      total += weights[path] * energy;
    }
    output.setNumber(frame, total > 0 ? scale * total / uses : 0);
  }
}
