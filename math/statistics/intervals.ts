import betaQuantile from "@stdlib/stats-base-dists-beta-quantile";

/** A 95% confidence interval. */
export type Interval = readonly [lower: number, upper: number];

const TAIL = 0.025;
/** This many bursts say nothing of how large one can be. */
const FEW_BURSTS = 5;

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
  /** The frames with any error. */
  readonly bursts: number;
  readonly errors: number;
  /** Σ (errors in a frame)² */
  readonly squaredErrors: number;
}

/** The standard error of errors / units, from the variance between frames. */
export function burstStandardError({
  frames,
  unitsPerFrame,
  errors,
  squaredErrors,
}: Omit<BurstCounts, "bursts">): number {
  const variance = Math.max(0, squaredErrors - (errors * errors) / frames) / (frames - 1);
  return Math.sqrt(variance / frames) / unitsPerFrame;
}

/**
 * The interval for a rate whose errors come in bursts: Clopper-Pearson on the number of independent trials
 * that would give the variance seen between frames (Korn and Graubard). It tends to ±1.96 standard errors, and
 * stays positive when errors are few. With no variance to go by, each frame counts as one trial.
 *
 * A run that has missed the rare large bursts reads low and finds a small variance too. So the upper end is that of
 * a run with one more frame, which holds such a burst (after Fay and Feuer).
 */
export function burstInterval(counts: BurstCounts): Interval {
  const [lower, upper] = clopperPearson(...equivalentTrials(counts));
  if (counts.bursts === 0) return [lower, upper];
  const { frames, errors, squaredErrors } = counts;
  const unseen = unseenBurst(counts);
  const [events, trials] = equivalentTrials({
    ...counts,
    frames: frames + 1,
    errors: errors + unseen,
    squaredErrors: squaredErrors + unseen ** 2,
  });
  // Clopper-Pearson's upper end adds an event of its own, whose place that frame takes.
  return [lower, Math.max(upper, clopperPearson(events - 1, trials)[1])];
}

function equivalentTrials(counts: BurstCounts): [events: number, trials: number] {
  const units = counts.frames * counts.unitsPerFrame;
  const rate = counts.errors / units;
  const variance = burstStandardError(counts) ** 2;
  const trials = variance > 0 ? Math.min(units, (rate * (1 - rate)) / variance) : counts.frames;
  return [rate * trials, trials];
}

/**
 * Between the typical burst, Σe²/Σe, and a frame of guesses, half of it wrong. On a log scale it lies half-way when the
 * bursts differ widely or are few, and at the typical one when many are all alike.
 */
function unseenBurst({ unitsPerFrame, bursts, errors, squaredErrors }: BurstCounts): number {
  const typical = squaredErrors / errors;
  const relativeVariance = (typical * bursts) / errors - 1;
  const doubt = Math.min(1, relativeVariance + FEW_BURSTS / bursts);
  return typical * Math.max(1, unitsPerFrame / 2 / typical) ** (doubt / 2);
}
