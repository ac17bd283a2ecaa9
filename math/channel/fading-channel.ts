import { type BatchWork, type FrameBuffer, inSequence } from "../memory/workspace.js";
import { NO_SOURCES } from "../random/sources.js";
import { noiseSources } from "./channel-sources.js";

/** N0 = energy / 10^(snr/10), where the energy is that of one symbol or of one information bit. */
export function noiseDensity(snr: number, energy: number): number {
  return energy / 10 ** (snr / 10);
}

/** One link's signal and noise. */
export interface NoisyLink {
  readonly signal: FrameBuffer;
  readonly received: FrameBuffer;
  readonly receivers: number;
  readonly n0: number;
  /** True if its H is known to be Rayleigh or Nakagami, and so can be as weak as any noise. */
  readonly canFadeDeeply?: boolean;
}

/** y = CN(0, N0) */
export function noiseWriter(link: NoisyLink, stream: number): BatchWork {
  const { received, receivers, n0 } = link;
  declareNoise(link, 2 * receivers, stream);
  return ({ first, count }) =>
    received.workspace.kernels.drawNoise(stream, received.pointer, receivers, n0, first, count);
}

/** y = Hx + CN(0, N0), with the H that the received frames already hold. */
export function transmission(
  link: NoisyLink,
  stream: number,
  /** Where H is one real number that never changes. */
  fixedGain?: number,
  isQuasiStatic = false,
): BatchWork {
  const { signal, received, receivers } = link;
  const { kernels } = signal.workspace;
  return inSequence(noiseWriter(link, stream), ({ count }) => {
    if (fixedGain) kernels.scaleRows(signal.pointer, 0, received.pointer, 0, 1, fixedGain, true, count);
    else kernels.addFadedSignal(signal.pointer, received.pointer, receivers, isQuasiStatic, count);
  });
}

/** The real part of that alone, for one real gain. */
export function inPhaseTransmission(link: NoisyLink, stream: number, gain: number): BatchWork {
  const { signal, received, n0 } = link;
  declareNoise(link, 1, stream);
  return ({ first, count }) =>
    signal.workspace.kernels.transmitInPhase(stream, signal.pointer, received.pointer, gain, n0, first, count);
}

/** Tells annealing that the stream fills so many real rows. */
function declareNoise({ received, n0, canFadeDeeply = false }: NoisyLink, rows: number, stream: number): void {
  const { length, pitch } = received.layout;
  received.workspace.tape?.declare(
    stream,
    n0 > 0 ? noiseSources(rows, length, pitch, canFadeDeeply) : NO_SOURCES,
  );
}
