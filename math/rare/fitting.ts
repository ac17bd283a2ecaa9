import { range, sum } from "../sequences.js";
import type { WeightedPair } from "./mixture.js";
import { priorOf } from "./mixture.js";
import type { Draw } from "./sampled-link.js";

/** One link in a failed frame. */
export interface FailedDraw extends Draw {
  readonly weight: number;
}

const FITTING_STEPS = 6;
const LEAST_SHARE = 0.001;
/** A component with too small a share costs more than one with too large a share, so the shares are raised to this power. */
const FLATTENING = 0.8;
const LEAST_EMPHASIS = 0.1;

/** (Σx)²/Σx² */
export function effectiveCount(values: readonly number[]): number {
  const largest = values.reduce((a, b) => Math.max(a, b), 0);
  return (
    sum(values.map((value) => value / largest)) ** 2 / sum(values.map((value) => (value / largest) ** 2)) || 0
  );
}

/**
 * Expectation-maximisation of the shares α, from the prior. With r_j a failure's ratio under pair j, and weights w that add
 * up to 1, each step is α_j ← Σ w·α_j·r_j/(α·r). A link stays plain if its gain Σ w·ln(α·r) is no more than chance would give.
 */
export function fitMixture([fades, noises]: readonly number[], samples: readonly FailedDraw[]): WeightedPair[] {
  const [ofFade, ofNoise, total] = [priorOf(fades), priorOf(noises), sum(samples.map(({ weight }) => weight))];
  let shares = Float64Array.from(
    { length: fades * noises },
    (_, i) => ofFade[Math.floor(i / noises)] * ofNoise[i % noises],
  );
  let gain = 0;
  for (let step = 0; step < FITTING_STEPS; step++) {
    const next = new Float64Array(shares.length);
    gain = 0;
    for (const {
      ratios: [a, b],
      weight,
    } of samples) {
      let ratio = 0;
      for (let fade = 0, i = 0; fade < fades; fade++)
        for (let noise = 0; noise < noises; noise++) ratio += shares[i++] * a[fade] * b[noise];
      for (let fade = 0, i = 0; fade < fades; fade++) {
        const factor = (weight / total) * (a[fade] / ratio);
        for (let noise = 0; noise < noises; noise++) next[i++] += factor * b[noise];
      }
      gain += (weight / total) * Math.log(ratio);
    }
    shares = shares.map((share, i) => (share * next[i] > 1e-9 ? share * next[i] : 0));
  }
  if (!(gain > 3 / effectiveCount(samples.map(({ weight }) => weight)))) return [[0, 0, 1]];
  shares = shares.map((share) => Math.exp(FLATTENING * Math.log(share)));
  const flattened = sum(shares);
  shares = shares.map((share) => share / flattened);
  const least = Math.min(LEAST_SHARE, Math.max(...shares) / 10);
  return range(0, shares.length).flatMap((i): WeightedPair[] =>
    shares[i] > least ? [[Math.floor(i / noises), i % noises, Number(shares[i].toPrecision(2))]] : [],
  );
}

/** How often each block came near an error, over the mean, and shrunk towards 1 by as much as is noise (James and Stein). */
export function fitEmphasis(samples: readonly FailedDraw[]): number[] | undefined {
  const [blocks, total] = [samples[0]?.nearErrors?.length ?? 0, sum(samples.map(({ weight }) => weight))];
  const overSamples = (term: (near: number, share: number) => number, block: number): number =>
    sum(samples.map(({ nearErrors, weight }) => term(nearErrors?.[block] ?? 0, weight / total)));
  const means = range(0, blocks).map((block) => overSamples((near, share) => share * near, block));
  const noise = sum(
    means.map((mean, block) => overSamples((near, share) => (share * (near - mean)) ** 2, block)),
  );
  const average = sum(means) / blocks;
  const spread = sum(means.map((mean) => (mean - average) ** 2));
  if (!(spread > 2 * noise)) return undefined;
  return means.map((mean) =>
    Number(Math.max(LEAST_EMPHASIS, 1 + (1 - noise / spread) * (mean / average - 1)).toPrecision(2)),
  );
}
