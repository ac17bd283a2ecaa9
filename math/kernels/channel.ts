import { add, differenceOfProducts, mulAdd, splat, sumOfProducts } from "./lanes";
import { clearVectors, Frames } from "./memory";
import { drawGaussians } from "./gaussian";
import { seek, Stream } from "./random";
import { gainsOf, samplesOf } from "./reception";

/** y = CN(0, N0) */
export function drawNoise(stream: Stream, received: Frames, nr: i32, n0: f32, first: f64, count: i32): void {
  for (let frame = 0; frame < count; frame++) {
    if (n0 == 0) {
      clearVectors(received.address(frame), 8 * nr * received.pitch);
    } else {
      seek(stream, first + <f64>frame);
      drawGaussians(stream, samplesOf(received, frame, 0), 2 * nr * received.pitch, n0);
    }
  }
}

/** Re y = gain·Re x + noise, with the noise that `drawNoise` puts there. Im y is left meaningless. */
export function transmitInPhase(stream: Stream, signal: Frames, received: Frames, gain: f32, n0: f32, first: f64, count: i32): void {
  const pitch = signal.pitch, scale = splat(gain);
  for (let frame = 0; frame < count; frame++) {
    const x = signal.floats(frame), y = samplesOf(received, frame, 0);
    seek(stream, first + <f64>frame);
    drawGaussians(stream, y, pitch, n0);
    for (let use = 0; use < pitch; use += 4) y.setVector(use, mulAdd(scale, x.vector(use), y.vector(use)));
  }
}

/** y += H·x. An H that is the same throughout a frame is read from its first uses, which stay in the cache. */
export function addFadedSignal(signal: Frames, received: Frames, nr: i32, isQuasiStatic: bool, count: i32): void {
  const pitch = signal.pitch, nt = signal.rows >> 1;
  for (let frame = 0; frame < count; frame++) {
    for (let receiver = 0; receiver < nr; receiver++) {
      const y = samplesOf(received, frame, receiver);
      const gains = gainsOf(received, frame, nr, nt, receiver, 0), sent = signal.floats(frame);
      for (let use = 0; use < pitch; use += 4) {
        let re = y.vector(use), im = y.vector(pitch + use);
        for (let at = use, h = gains.from(isQuasiStatic ? -use : 0); at < 2 * nt * pitch; at += 2 * pitch) {
          const hRe = h.vector(at), hIm = h.vector(at + pitch);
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

/** y −= gain·H[:, sender]·x, for a known one-antenna signal x. */
export function cancelSignal(signal: Frames, received: Frames, nr: i32, nt: i32, sender: i32, gain: f32, count: i32): void {
  const pitch = signal.pitch, scale = splat(-gain);
  for (let frame = 0; frame < count; frame++) {
    for (let receiver = 0; receiver < nr; receiver++) {
      const y = samplesOf(received, frame, receiver), h = gainsOf(received, frame, nr, nt, receiver, sender), x = signal.floats(frame);
      for (let use = 0; use < pitch; use += 4) {
        const hRe = h.vector(use), hIm = h.vector(pitch + use), xRe = x.vector(use), xIm = x.vector(pitch + use);
        y.setVector(use, mulAdd(scale, differenceOfProducts(hRe, xRe, hIm, xIm), y.vector(use)));
        y.setVector(pitch + use, mulAdd(scale, sumOfProducts(hRe, xIm, hIm, xRe), y.vector(pitch + use)));
      }
    }
  }
}
