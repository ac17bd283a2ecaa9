import betaQuantile from "@stdlib/stats-base-dists-beta-quantile";

/** A 95% confidence interval. */
export type Interval = readonly [lower: number, upper: number];

const TAIL = 0.025;

/** The exact interval for a binomial proportion. Counts may be fractional. */
export function clopperPearson(events: number, trials: number): Interval {
  return [
    events <= 0 ? 0 : betaQuantile(TAIL, events, trials - events + 1),
    events >= trials ? 1 : betaQuantile(1 - TAIL, events + 1, trials - events),
  ];
}

export interface BurstCounts {
  readonly frames: number;
  readonly unitsPerFrame: number;
  readonly errors: number;
  /** Σ (errors in a frame)² */
  readonly squaredErrors: number;
}

/** The standard error of errors / units, from the variance between frames. */
export function burstStandardError({ frames, unitsPerFrame, errors, squaredErrors }: BurstCounts): number {
  const variance = Math.max(0, squaredErrors - (errors * errors) / frames) / (frames - 1);
  return Math.sqrt(variance / frames) / unitsPerFrame;
}

/**
 * The interval for a rate whose errors come in bursts: Clopper-Pearson on the number of independent trials
 * that would give the variance seen between frames (Korn and Graubard). It tends to ±1.96 standard errors, and
 * stays positive when errors are few. With no variance to go by, each frame counts as one trial.
 */
export function burstInterval(counts: BurstCounts): Interval {
  const units = counts.frames * counts.unitsPerFrame;
  const rate = counts.errors / units;
  const variance = burstStandardError(counts) ** 2;
  const trials = variance > 0 ? Math.min(units, (rate * (1 - rate)) / variance) : counts.frames;
  return clopperPearson(rate * trials, trials);
}
