import type { FrameBuffer } from "../memory/frame-buffer.js";
import type { BatchWork } from "../memory/workspace.js";

export interface FadingChannel {
  readonly receivers: number;
  readonly n0: number;
  /** Channel uses between draws of H. */
  readonly coherence: number;
  /** Power in the line of sight over scattered power: 0 is Rayleigh, and ∞ is no fading. */
  readonly riceFactor: number;
}

/** N0 = energy / 10^(snr/10), where the energy is that of one symbol or of one information bit. */
export function noiseDensity(snr: number, energy: number): number {
  return energy / 10 ** (snr / 10);
}

/** y = Hx + n, with H = √(K/(K+1)) + CN(0, 1/(K+1)) and n = CN(0, N0). */
export function fadingChannel(
  { receivers, n0, coherence, riceFactor }: FadingChannel,
  streams: { readonly fading: number; readonly noise: number },
  signal: FrameBuffer,
  received: FrameBuffer,
): BatchWork {
  const { kernels, capacity } = signal.workspace;
  const senders = signal.layout.rows / 2;
  const held = Math.min(coherence, signal.layout.length);
  const scattered = 1 / (riceFactor + 1);
  const lineOfSight = Math.sqrt(1 - scattered);
  const draws = kernels.allocate(8 * receivers * senders * Math.ceil(signal.layout.length / held));
  const drawFading: BatchWork = ({ first, count }) =>
    kernels.drawFading(
      streams.fading,
      received.pointer,
      receivers,
      senders,
      lineOfSight,
      scattered,
      held,
      draws,
      first,
      count,
    );

  // Without scattering H never changes, so it is written once.
  if (scattered === 0) drawFading({ first: 0, count: capacity });
  return (batch) => {
    if (scattered > 0) drawFading(batch);
    kernels.drawNoise(streams.noise, received.pointer, receivers, n0, batch.first, batch.count);
    kernels.addFadedSignal(signal.pointer, received.pointer, receivers, batch.count);
  };
}
