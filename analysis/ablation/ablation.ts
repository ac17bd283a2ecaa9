// What an ablation gives, and how it is read from the points that the search ran.
import type { Interval } from "../../math/statistics/intervals.js";
import { factsOf } from "../../runtime/graph/fingerprint.js";
import type { Graph } from "../../runtime/graph/graph.js";
import { fail } from "../../runtime/input-error.js";
import { RELEASE } from "../../runtime/package.js";
import { experimentOf } from "../../runtime/results/experiment.js";
import { type PointResult, RESULTS_VERSION, type Results } from "../../runtime/results/results.js";
import type { ExecutionOptions } from "../../runtime/sweep/sweep.js";
import { compare, type Measured } from "../compare.js";
import { figuresAsMeasured } from "../curves/results-figures.js";
import { snrName } from "../curves/snr-name.js";
import type { Probe, Step } from "./bracket.js";
import type { Change } from "./changes.js";

export interface AblationRow extends Change {
  /** The dB that the change saves; null unless both curves cross the target. */
  readonly gain: number | null;
  readonly interval: Interval | null;
  /** The same in the Eb/N0 of all transmissions together, which differs where the change spends more or less. */
  readonly totalGain: number | null;
  /** Where the changed graph reaches the target. */
  readonly snr: number | null;
  /** Otherwise: whether it is past the target at every SNR, at none, or could not be measured there. */
  readonly reaches?: "always" | "never" | "unmeasured";
}

export interface Ablation {
  readonly title: string;
  /** "ber", "fer" or "ser", or the counter's name. */
  readonly metric: string;
  readonly target: number;
  /** Where the graph as it is reaches the target. */
  readonly baseline: Measured;
  /** How that SNR is measured. */
  readonly snrName: string;
  readonly warnings: readonly string[];
  /** Largest gain first. */
  readonly rows: readonly AblationRow[];
  /** The points that the gains were read from. */
  readonly results: Results;
}

export const BASELINE = "as it is";

/** One curve, with its points by SNR. */
export interface Track {
  readonly name: string;
  readonly graph: Graph;
  readonly points: Map<number, { probe: Probe; point: PointResult }>;
}

interface Reading extends Required<Pick<ExecutionOptions, "metric" | "seed" | "counter">> {
  readonly title: string;
  readonly axis: string;
  readonly target: number;
  readonly warnings: string[];
}

/** The first of the `tracks` and `steps` is the baseline's, and the others go with the `changes`. */
export function ablationOf(
  tracks: readonly Track[],
  changes: readonly Change[],
  steps: readonly Step[],
  { title, axis, counter, target, warnings, metric, seed }: Reading,
): Ablation {
  const { curves, graphs } = experimentOf(
    tracks,
    tracks.map(({ graph }) => factsOf(graph.plan).dependencies),
  );
  const points = tracks.flatMap(({ points: own }, curve) =>
    [...own.values()]
      .filter(({ probe }) => probe.isFine)
      .sort((a, b) => a.probe.x - b.probe.x)
      .map(({ point }) => ({ ...point, curve })),
  );
  const results: Results = {
    version: RESULTS_VERSION,
    release: RELEASE,
    seed,
    title,
    warnings: warnings.length > 0 ? warnings : undefined,
    points,
    curves,
    graphs,
  };
  const measure = { metric, counter };
  // Every curve is read on the variable itself, whichever of its links are noisy.
  const figures = figuresAsMeasured(results, measure).map((figure) => ({ ...figure, isInDecibels: true }));
  const [comparison] = compare(figures, { ...measure, target, baseline: BASELINE });
  const baseline =
    comparison.curves[0].snr ??
    fail(
      { file: `--target ${target}` },
      "the graph's own curve could not be measured there; allow more frames, or add --rare",
    );
  // The ledger still charges a dead link, which no real sender would use.
  const offsetOf = (curve: number): number =>
    changes[curve - 1]?.versus.includes(".snr=") && changes[curve - 1].change === "removed"
      ? Number.NaN
      : Number(points.find((point) => point.curve === curve)?.ledger?.totalEbN0Offset);
  const rows = changes.map((change, i): AblationRow => {
    const [{ gain, snr } = { gain: null, snr: null }, step] = [
      comparison.curves.find(({ label }) => label === change.versus),
      steps[i + 1],
    ];
    const reaches = step === "always" || step === "never" ? step : "unmeasured";
    return {
      ...change,
      gain: gain?.value ?? null,
      totalGain:
        gain && Number.isFinite(offsetOf(0) - offsetOf(i + 1))
          ? gain.value + offsetOf(0) - offsetOf(i + 1)
          : null,
      interval: gain?.interval ?? null,
      snr: snr?.value ?? null,
      ...(!gain && { reaches }),
    };
  });
  return {
    title,
    metric: comparison.metric,
    target,
    baseline,
    snrName: snrName(points[0].snrPer) ?? axis,
    warnings,
    rows: rows.sort((a, b) => (b.gain ?? -1e9) - (a.gain ?? -1e9)),
    results,
  };
}
