import { defer, EMPTY, expand, filter, forkJoin, map, type Observable, of } from "rxjs";
import { Pattern } from "../../math/codes/pattern.js";
import type { SearchStep } from "../../math/design/search.js";
import type { Interval } from "../../math/statistics/intervals.js";
import { LineFit, type Observation, Z95 } from "../../math/statistics/line-fit.js";
import type { Graph } from "../../runtime/graph/graph.js";
import { recipeOf } from "../../runtime/graph/resource-cache.js";
import { fail } from "../../runtime/input-error.js";
import { standardErrorOf } from "../../runtime/results/results.js";
import { findResource } from "./design-target.js";
import { type SimulationOptions, simulatePoint } from "./simulated-design.js";

export interface CriticalSnr {
  /** In dB; null until the curves have been seen to cross. */
  readonly delta: number | null;
  readonly interval: Interval | null;
  /** ln(BER of code 1 / BER of code 2) at each SNR simulated. */
  readonly observations: readonly Observation[];
}

/** Offsets from the first estimate, in dB, at which the final line is fitted. */
const FINE_OFFSETS = [-0.2, 0, 0.2];
const WALKING_EFFORT = { errors: 1000, maxFrames: 16_384 };
const MOST_STEPS = 20;

/**
 * Where the BER curves of a pattern's two codes cross, each alone on the graph's `hop` at the same SNR.
 * It walks from the graph's snr in steps of 1 dB until they cross, then fits a line to deeper runs close by.
 */
export function criticalSnr(
  graph: Graph,
  { errors = 5000, seed = 1, ...options }: SimulationOptions = {},
): Observable<SearchStep<CriticalSnr>> {
  return defer(() => {
    const [, pattern] = findResource(graph, "pattern", (value) => value instanceof Pattern, options.resource);
    const links = [pattern.source, pattern.relay].map((code) =>
      graph
        .patched({ blocks: { total: null } })
        .patched({ blocks: { total: { type: "coded-link", code: `@${recipeOf(code)?.name}` } } }),
    );
    const start = graph.value("snr");
    if (typeof start !== "number" || !Number.isFinite(start))
      fail(graph.document.place, "the search starts from the variable snr; give it a finite value");

    // Each run has a seed of its own, so that the observations are independent.
    const observe = (
      snr: number,
      seen: readonly Observation[],
      effort: SimulationOptions,
    ): Observable<Observation[]> =>
      forkJoin(
        links.map((link, i) =>
          simulatePoint(link.with({ set: { snr } }), {
            ...options,
            ...effort,
            seed: 1000 * seed + 2 * seen.length + i,
          }),
        ),
      ).pipe(
        map((points) => {
          const [first, second] = points.map(({ counters }) => counters.total.ber ?? Number.NaN);
          const standardError = Math.hypot(
            standardErrorOf(points[0]) / first,
            standardErrorOf(points[1]) / second,
          );
          return [...seen, { x: snr, y: Math.log(first / second), standardError }];
        }),
      );
    const next = (seen: readonly Observation[]): Observable<Observation[]> => {
      const crossing = crossingIn(seen);
      const fine = crossing < 0 ? -1 : seen.length - crossing - 1;
      if (fine === FINE_OFFSETS.length) return EMPTY;
      if (crossing >= 0) {
        const snr = Number((firstEstimate(seen, crossing).solve(0).value + FINE_OFFSETS[fine]).toFixed(2));
        return observe(snr, seen, { errors });
      }
      if (seen.length === MOST_STEPS) {
        return fail(
          graph.document.place,
          `no crossing was seen between ${start} and ${seen.at(-1)?.x} dB; start elsewhere with --set snr=...`,
        );
      }
      // The stronger code wins at high SNR, where errors may also be too rare to see.
      const last = seen.at(-1);
      return observe(last ? last.x + (last.y < 0 ? 1 : -1) : start, seen, WALKING_EFFORT);
    };
    return of<Observation[]>([]).pipe(
      expand(next),
      filter((seen) => seen.length > 0),
      map((seen) => {
        const total = (crossingIn(seen) < 0 ? seen.length + 1 : crossingIn(seen) + 1) + FINE_OFFSETS.length;
        return { stage: "simulating", done: seen.length, total, result: () => resultOf(seen) };
      }),
    );
  });
}

/** The first observation on the other side of zero from the one before. */
function crossingIn(seen: readonly Observation[]): number {
  return seen.findIndex(({ y }, i) => i > 0 && y * seen[i - 1].y <= 0);
}

function firstEstimate(seen: readonly Observation[], crossing: number): LineFit {
  return new LineFit(seen.slice(crossing - 1, crossing + 1));
}

function resultOf(observations: readonly Observation[]): CriticalSnr {
  const crossing = crossingIn(observations);
  if (crossing < 0) return { delta: null, interval: null, observations };
  const fine = observations.slice(crossing + 1);
  const { value, standardError } = (
    fine.length === FINE_OFFSETS.length ? new LineFit(fine) : firstEstimate(observations, crossing)
  ).solve(0);
  return { delta: value, interval: [value - Z95 * standardError, value + Z95 * standardError], observations };
}
