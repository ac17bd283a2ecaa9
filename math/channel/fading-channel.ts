import type { BatchWork, FrameBuffer } from "../memory/workspace.js";

/** N0 = energy / 10^(snr/10), where the energy is that of one symbol or of one information bit. */
export function noiseDensity(snr: number, energy: number): number {
  return energy / 10 ** (snr / 10);
}

/** y = CN(0, N0) */
export function noiseWriter(received: FrameBuffer, receivers: number, n0: number, stream: number): BatchWork {
  return ({ first, count }) =>
    received.workspace.kernels.drawNoise(stream, received.pointer, receivers, n0, first, count);
}

/** y = Hx + CN(0, N0), with the H that the received frames already hold. */
export function transmission(
  signal: FrameBuffer,
  received: FrameBuffer,
  receivers: number,
  n0: number,
  stream: number,
  /** Where H is one real number that never changes. */
  fixedGain?: number,
  isQuasiStatic = false,
): BatchWork {
  const { kernels } = signal.workspace;
  return ({ first, count }) => {
    kernels.drawNoise(stream, received.pointer, receivers, n0, first, count);
    if (fixedGain) kernels.scaleRows(signal.pointer, 0, received.pointer, 0, 1, fixedGain, true, count);
    else kernels.addFadedSignal(signal.pointer, received.pointer, receivers, isQuasiStatic, count);
  };
}

/** The real part of that alone, for one real gain. */
export function inPhaseTransmission(
  signal: FrameBuffer,
  received: FrameBuffer,
  n0: number,
  stream: number,
  gain: number,
): BatchWork {
  return ({ first, count }) =>
    signal.workspace.kernels.transmitInPhase(stream, signal.pointer, received.pointer, gain, n0, first, count);
}
