import type { SnrConvention } from "../../runtime/block/shapes.js";
import type { PointResult, Results } from "../../runtime/results/results.js";
import type { Metric } from "../../runtime/sweep/tally.js";

export interface Mark {
  readonly x: number;
  /** Null where no error was seen, so that only `upper` is known. */
  readonly y: number | null;
  readonly lower?: number;
  readonly upper?: number;
  /** True for a weighted estimate that rests on too few frames, or was not confirmed. */
  readonly isUntrusted?: boolean;
  /** The simulated point behind it. */
  readonly point?: PointResult;
}

export interface Curve {
  readonly label: string;
  readonly marks: readonly Mark[];
  /** Drawn dashed and without markers, as theory is. */
  readonly isLine?: boolean;
  /** How its x is measured, where that is an SNR. */
  readonly snrPer?: SnrConvention | "mixed";
  /** For a line of theory: the simulated points at whose settings it was worked out. */
  readonly beside?: readonly PointResult[];
  /** The counter that it shows. */
  readonly counter?: string;
  /** The results that it was drawn from. */
  readonly results?: Results;
}

export interface Figure {
  readonly title: string;
  readonly subtitle: string;
  /** Which of a study's figures it is. */
  readonly figure?: string;
  /** The variable along the x axis. */
  readonly axis?: string;
  readonly isInDecibels: boolean;
  readonly xLabel: string;
  readonly yLabel: string;
  /** What the curves differ in. */
  readonly legend?: string;
  /** Of the y axis; by default log. */
  readonly scale?: "log" | "linear";
  /** Where its study compares the curves. */
  readonly target?: number;
  readonly curves: readonly Curve[];
}

/** Which rate of which counter to draw. */
export interface Measure {
  readonly metric?: Metric;
  readonly counter?: string;
  /** By default log for rates, and linear for means and ratios. */
  readonly scale?: "log" | "linear";
}
