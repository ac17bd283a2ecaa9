import type { BatchWork, FrameBuffer } from "../memory/workspace.js";

export interface Fading {
  /** Channel uses between draws of H. */
  readonly coherence: number;
  /** Power in the line of sight over scattered power: 0 is Rayleigh, and ∞ is no fading. */
  readonly riceFactor: number;
}

/** N0 = energy / 10^(snr/10), where the energy is that of one symbol or of one information bit. */
export function noiseDensity(snr: number, energy: number): number {
  return energy / 10 ** (snr / 10);
}

/** Writes H = mean + CN(0, variance) into received frames, afresh every `coherence` channel uses. */
export function gainWriter(
  received: FrameBuffer,
  receivers: number,
  { mean, variance, coherence }: { mean: number; variance: number; coherence: number },
  stream: number,
): BatchWork {
  const { kernels } = received.workspace;
  const { rows, length } = received.layout;
  const senders = rows / (2 * receivers) - 1;
  const held = Math.min(coherence, length);
  const draws = kernels.allocate(8 * receivers * senders * Math.ceil(length / held));
  return ({ first, count }) =>
    kernels.drawFading(stream, received.pointer, receivers, senders, mean, variance, held, draws, first, count);
}

/** H = √(K/(K+1)) + CN(0, 1/(K+1)) */
export function riceMoments(riceFactor: number): { mean: number; variance: number } {
  const variance = 1 / (riceFactor + 1);
  return { mean: Math.sqrt(1 - variance), variance };
}

export function fadingWriter(
  received: FrameBuffer,
  receivers: number,
  { coherence, riceFactor }: Fading,
  stream: number,
): BatchWork {
  const write = gainWriter(received, receivers, { ...riceMoments(riceFactor), coherence }, stream);
  if (riceFactor < Infinity) return write;
  // Without scattering H never changes, so it is written once.
  write({ first: 0, count: received.capacity });
  return () => {};
}

/** y = Hx + CN(0, N0), with the H that the received frames already hold. */
export function transmission(
  signal: FrameBuffer,
  received: FrameBuffer,
  receivers: number,
  n0: number,
  stream: number,
): BatchWork {
  const { kernels } = signal.workspace;
  return ({ first, count }) => {
    kernels.drawNoise(stream, received.pointer, receivers, n0, first, count);
    kernels.addFadedSignal(signal.pointer, received.pointer, receivers, count);
  };
}
