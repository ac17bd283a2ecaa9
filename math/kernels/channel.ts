import { add, differenceOfProducts, splat, sumOfProducts } from "./lanes";
import { clearVectors, Floats, Frames } from "./memory";
import { drawGaussians, seek, Stream } from "./random";
import { gainsOf, samplesOf } from "./reception";

/**
 * H = lineOfSight + CN(0, scattered), drawn afresh every `coherence` channel uses.
 * `draws` is scratch space for one frame's gains.
 */
export function drawFading(
  stream: Stream, received: Frames, nr: i32, nt: i32, lineOfSight: f32, scattered: f32, coherence: i32,
  draws: Floats, first: f64, count: i32,
): void {
  const pitch = received.pitch, paths = nr * nt;
  const fades = (received.length + coherence - 1) / coherence, drawPitch = (paths * fades + 3) & ~3;
  for (let frame = 0; frame < count; frame++) {
    seek(stream, first + <f64>frame);
    const gains = gainsOf(received, frame, nr, nt, 0, 0);
    if (coherence == 1) {
      drawGaussians(stream, gains, paths, pitch, scattered);
    } else {
      drawGaussians(stream, draws, 1, drawPitch, scattered);
      for (let path = 0; path < paths; path++) {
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
  if (fades == 1) {
    for (let use = 0; use < pitch; use += 4) row.setVector(use, values.splat(0));
  } else {
    for (let use = 0; use < pitch; use++) row[use] = values[min(use / coherence, fades - 1)];
  }
}

/** y = CN(0, N0) */
export function drawNoise(stream: Stream, received: Frames, nr: i32, n0: f32, first: f64, count: i32): void {
  for (let frame = 0; frame < count; frame++) {
    if (n0 == 0) {
      clearVectors(received.address(frame), 8 * nr * received.pitch);
    } else {
      seek(stream, first + <f64>frame);
      drawGaussians(stream, samplesOf(received, frame, 0), nr, received.pitch, n0);
    }
  }
}

/** y += H·x */
export function addFadedSignal(signal: Frames, received: Frames, nr: i32, count: i32): void {
  const pitch = signal.pitch, nt = signal.rows >> 1;
  for (let frame = 0; frame < count; frame++) {
    for (let receiver = 0; receiver < nr; receiver++) {
      const y = samplesOf(received, frame, receiver);
      const gains = gainsOf(received, frame, nr, nt, receiver, 0), sent = signal.floats(frame);
      for (let use = 0; use < pitch; use += 4) {
        let re = y.vector(use), im = y.vector(pitch + use);
        for (let at = use; at < 2 * nt * pitch; at += 2 * pitch) {
          const hRe = gains.vector(at), hIm = gains.vector(at + pitch);
          const xRe = sent.vector(at), xIm = sent.vector(at + pitch);
          re = add(re, differenceOfProducts(hRe, xRe, hIm, xIm));
          im = add(im, sumOfProducts(hRe, xIm, hIm, xRe));
        }
        y.setVector(use, re);
        y.setVector(pitch + use, im);
      }
    }
  }
}
