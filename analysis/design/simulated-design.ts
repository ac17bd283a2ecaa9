import { defer, from, last, map, mergeScan, type Observable } from "rxjs";
import { bestChoice } from "../../math/design/best.js";
import type { Choice } from "../../math/design/problem.js";
import { type Score, Scorer } from "../../math/design/score.js";
import type { Design, SearchStep } from "../../math/design/search.js";
import { seededRandom } from "../../math/random/random-stream.js";
import { range } from "../../math/sequences.js";
import type { Interval } from "../../math/statistics/intervals.js";
import { DEFAULT_SEED } from "../../runtime/engine/frame.js";
import type { Graph } from "../../runtime/graph/graph.js";
import type { PointResult } from "../../runtime/results/results.js";
import { type SweepOptions, sweepCurves } from "../../runtime/sweep/sweep.js";
import type { SearchOptions } from "./design.js";
import { designTarget } from "./design-target.js";

export interface SimulationOptions
  extends SearchOptions,
    Pick<SweepOptions, "errors" | "maxFrames" | "workers"> {}

export interface SimulatedScore extends Score {
  readonly frames: number;
  readonly ber: number | null;
  readonly berInterval: Interval;
}

export interface SimulatedDesign extends Design {
  readonly best: SimulatedScore;
  readonly ranking: readonly SimulatedScore[];
}

const RANDOM_CHOICES = 6;

/** The graph at its variables' own values, with nothing swept. */
export function simulatePoint(graph: Graph, options: SweepOptions): Observable<PointResult> {
  const fixed = graph.patched({
    sweep: Object.fromEntries([...graph.document.sweep.keys()].map((name) => [name, null])),
  });
  return sweepCurves(graph.title, [{ graph: fixed }], options).pipe(
    last(),
    map(({ results }) => results.points[0]),
  );
}

/**
 * Ranks a shortlist by BER on the same frames, since hard decoders do not always follow the spectrum.
 * By default the list is the graph's own choice, the best by spectrum, and some random ones.
 */
export function designBySimulation(
  graph: Graph,
  { shortlist, errors = 1000, ...options }: SimulationOptions & { readonly shortlist?: readonly Choice[] } = {},
): Observable<SearchStep<SimulatedDesign>> {
  return defer(() => {
    const { problem, own, resource, parameter } = designTarget(graph, options.resource);
    const random = seededRandom(options.seed ?? DEFAULT_SEED, "shortlist");
    const listed = [
      own,
      ...(shortlist ?? [
        bestChoice(problem),
        ...range(0, RANDOM_CHOICES).map(() => problem.randomChoice(random)),
      ]),
    ];
    const choices = [...new Map(listed.map((choice) => [choice.join(), choice])).values()];
    const graphs = choices.map((choice) => graph.with({ set: { [`${resource}.${parameter}`]: choice } }));
    for (const { plan } of graphs) void plan;

    const scorer = new Scorer(problem);
    const next = (scores: readonly SimulatedScore[], i: number): Observable<SimulatedScore[]> =>
      // The first choice sets the number of frames for all.
      simulatePoint(
        graphs[i],
        i === 0 ? { ...options, errors } : { ...options, errors: Infinity, maxFrames: scores[0].frames },
      ).pipe(
        map(({ frames, counters: { total } }) => [
          ...scores,
          {
            ...scorer.score(choices[i], undefined, 20),
            frames,
            ber: total.ber,
            berInterval: total.berInterval,
          },
        ]),
      );
    return from(choices.keys()).pipe(
      mergeScan(next, [] as SimulatedScore[], 1),
      map((scores) => ({
        stage: "simulating",
        done: scores.length,
        total: choices.length,
        result: () => designOf(scores),
      })),
    );
  });
}

function designOf(scores: readonly SimulatedScore[]): SimulatedDesign {
  const ranking = scores.toSorted((a, b) => (a.ber ?? 0) - (b.ber ?? 0));
  const ties = ranking.filter(({ berInterval }) => berInterval[0] <= ranking[0].berInterval[1]).length;
  return {
    best: ranking[0],
    ties,
    ranking,
    notes: [`All ran on the same ${scores[0].frames} frames. Choices tie where their 95% intervals overlap.`],
  };
}
