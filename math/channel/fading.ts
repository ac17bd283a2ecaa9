import { floatLayout } from "../memory/layout.js";
import { type BatchWork, type FrameBuffer, inSequence, NO_WORK } from "../memory/workspace.js";
import { NO_SOURCES, type StreamSources } from "../random/sources.js";
import { range, sum } from "../sequences.js";
import { SettingError } from "../setting-error.js";
import { fadeSources } from "./channel-sources.js";
import { kroneckerRoot, type RealMatrix, solveLower } from "./correlation.js";

export interface Fading {
  /** Channel uses for which H stays the same. */
  readonly coherence: number;
  /** Power in the line of sight over scattered power: 0 is Rayleigh, and ∞ is no fading. */
  readonly riceFactor: number;
  /** E|h|²; by default 1. */
  readonly meanGain?: number;
  /** Makes |h|² Gamma(m, 1/m), with a uniform phase. */
  readonly nakagamiM?: number;
  /** Makes gains τ uses apart correlate by J0(2π·doppler·τ). */
  readonly doppler?: number;
  /** Makes use i the subcarrier i mod `subcarriers` of a delay line whose taps have these relative powers. */
  readonly delayLine?: { readonly taps: readonly number[]; readonly subcarriers: number };
  /** Between the antennas at either end, in the Kronecker model. */
  readonly correlation?: { readonly receive: RealMatrix; readonly transmit: RealMatrix };
}

const MOST_WAVE_SAMPLES = 2 ** 24;

/** Where H goes: in the last `paths` complex rows of a buffer. */
export interface GainRows {
  readonly output: FrameBuffer;
  readonly paths: number;
  /** H's columns; by default 1. */
  readonly senders?: number;
  /** True if they are the antennas of one transmitter. */
  readonly isOneTransmitter?: boolean;
}

interface GainModel {
  readonly mean: number;
  readonly variance: number;
  readonly coherence: number;
  readonly nakagamiM?: number;
  /** For annealing, where a line of sight is added later: the gains that would have the same effect. */
  readonly laterMeans?: readonly number[];
  /** For annealing: true if the gains are the weights of waves. */
  readonly areWaves?: boolean;
}

/** Writes H = mean + CN(0, variance), afresh every `coherence` channel uses. */
export function gainWriter(
  { output, paths, senders = 1, isOneTransmitter }: GainRows,
  { mean, variance, coherence, nakagamiM = 0, laterMeans, areWaves }: GainModel,
  stream: number,
): BatchWork {
  const { kernels, tape } = output.workspace;
  const { length, pitch } = output.layout;
  const held = Math.min(coherence, length);
  const fades = Math.ceil(length / held);
  const draws = kernels.allocate(8 * paths * fades);
  const sources = (): StreamSources => {
    const lineOfSight = (laterMeans ?? range(0, paths).fill(mean)).map(
      (each) => each / Math.sqrt(variance / 2),
    );
    const drawn = { paths, senders, fades, pitch: held === 1 ? pitch : undefined };
    return fadeSources({ ...drawn, isOneTransmitter, areWaves, nakagamiM, lineOfSight });
  };
  // A tape's numbers have Nakagami's power already.
  const isTaped = tape?.declare(stream, variance > 0 ? sources() : NO_SOURCES);
  const m = isTaped ? 0 : nakagamiM;
  return ({ first, count }) =>
    kernels.drawFading(stream, output.pointer, paths, mean, variance, m, held, draws, first, count);
}

/** H = √G·(√(K/(K+1)) + CN(0, 1/(K+1))) */
export function momentsOf({ riceFactor, meanGain = 1 }: Fading): { mean: number; variance: number } {
  const scattered = 1 / (riceFactor + 1);
  return { mean: Math.sqrt(meanGain * (1 - scattered)), variance: meanGain * scattered };
}

/** Independent paths as they were drawn, before any correlation between the antennas. */
export interface DrawnFade {
  readonly fading: Fading;
  /** For a sum of waves: each path's CN(0,1) weights. */
  readonly weights?: FrameBuffer;
}

/** `bias` gives work that may change the gains as soon as they are drawn. */
export function fadingWriter(
  rows: GainRows & { readonly fading: Fading },
  stream: number,
  bias: (drawn: DrawnFade) => BatchWork = () => NO_WORK,
): BatchWork {
  const { output, paths, fading } = rows;
  const { workspace, layout } = output;
  const { mean, variance } = momentsOf(fading);
  const { correlation, coherence, doppler, delayLine } = fading;
  const waves = wavesOf(fading, layout.length);
  if (waves.length === 0 && !correlation)
    return inSequence(gainWriter(rows, { ...fading, mean, variance }, stream), bias({ fading }));
  const root = correlation
    ? kroneckerRoot(correlation.receive, correlation.transmit)
    : range(0, paths).map((i) => range(0, paths).map((j) => Number(i === j)));
  const lower = workspace.floats(root.flat().map((entry) => entry * Math.sqrt(variance)));
  const weights = waves.length > 0 ? workspace.frames(floatLayout(2 * paths, waves.length)) : undefined;
  // mean + L·g = L·(g + L⁻¹·mean)
  const laterMeans = weights ? undefined : solveLower(root, range(0, paths).fill(mean / Math.sqrt(variance)));
  return inSequence(
    gainWriter(
      { ...rows, output: weights ?? output },
      { mean: 0, variance: 1, coherence, laterMeans, areWaves: waves.length > 0 },
      stream,
    ),
    ...(weights ? [waveWriter(weights, waves, output)] : []),
    bias({ fading: { coherence, riceFactor: 0, doppler, delayLine }, weights }),
    ({ count }) => workspace.kernels.mixPaths(output.pointer, paths, lower, mean, count),
  );
}

/** √power·e^(2πi·frequency·use) */
interface Wave {
  readonly power: number;
  readonly frequency: number;
}

/**
 * The waves whose sum, each with a CN(0,1) weight, is a correlated fade; none for a fade that is not.
 * J0(x) is the mean of e^(ix·cos θ) over θ, and L evenly spaced angles give it to within 2·J_2L(x), which is negligible
 * once 2L is well past x. So Jakes' fade is exactly Gaussian, unlike a sum of sinusoids with random phases.
 */
export function wavesOf({ doppler, delayLine }: Fading, uses: number): Wave[] {
  if (delayLine) {
    const { taps, subcarriers } = delayLine;
    const total = sum(taps);
    return taps.flatMap((power, delay) =>
      power > 0 ? [{ power: power / total, frequency: -delay / subcarriers }] : [],
    );
  }
  if (doppler === undefined) return [];
  const widest = 2 * Math.PI * doppler * uses;
  const angles = Math.ceil(widest / 2 + 3 * Math.cbrt(widest)) + 2;
  if (angles * uses > MOST_WAVE_SAMPLES)
    throw new SettingError(
      "doppler",
      `a frame of ${uses} channel uses is too long at this Doppler; use shorter frames, or fast fading`,
    );
  return range(0, angles).map((i) => ({
    power: 1 / angles,
    frequency: doppler * Math.cos((Math.PI * (i + 0.5)) / angles),
  }));
}

function waveWriter(weights: FrameBuffer, waves: readonly Wave[], output: FrameBuffer): BatchWork {
  const { workspace, layout } = output;
  const samples = new Float32Array(2 * waves.length * layout.pitch).map((_, i) => {
    const row = Math.floor(i / layout.pitch);
    const { power, frequency } = waves[row >> 1];
    return Math.sqrt(power) * (row % 2 ? Math.sin : Math.cos)(2 * Math.PI * frequency * (i % layout.pitch));
  });
  const table = workspace.floats(samples);
  return ({ count }) => workspace.kernels.sumWaves(weights.pointer, table, output.pointer, count);
}
