import { factsOf, fingerprintOf } from "../graph/fingerprint.js";
import type { Graph } from "../graph/graph.js";
import type { Assignments } from "../graph/selection.js";
import { fail, type Place, Problems } from "../input-error.js";
import { RELEASE } from "../package.js";
import { valuesKey } from "../sweep/axis.js";
import { pointLabel } from "../sweep/point.js";
import { toJsonText } from "../text/infinity.js";
import { listed } from "../text/phrases.js";
import { changedDependency, differences } from "./differences.js";
import { type Experiment, graphOfCurve, recordOf } from "./experiment.js";
import type { PointResult, Results, Shard } from "./results.js";

export const curveKey = ({ name, figure }: { name?: string; figure?: string }): string =>
  toJsonText([name ?? "", figure]);

interface PlannedCurve {
  readonly name?: string;
  readonly figure?: string;
  readonly graph: Graph;
  readonly grid: readonly Assignments[];
}

/** The results that a run continues. Constructing it proves that they come from the same simulation. */
export class EarlierRun {
  /** For each of its curves, the index in the continued results. */
  readonly #curveNow: number[];
  readonly #refuse: (why: string) => never;
  readonly #points: Map<string, PointResult>;

  constructor(
    readonly results: Results,
    readonly curves: readonly PlannedCurve[],
    { seed, shard, place }: { seed: number; shard?: Shard; place?: Place },
  ) {
    const refuse = (why: string): never =>
      fail(place, `${why}, so it was left as it is; choose another file, or delete this one`);
    this.#refuse = refuse;
    const shardText = (its?: Shard): string =>
      its ? `shard ${its.index}/${its.count} of ${its.frames} frames` : "a whole run";
    if (results.release !== RELEASE)
      refuse(`it was made by release ${results.release}, whose frames may differ from those of ${RELEASE}`);
    if (results.seed !== seed) refuse(`it was made with seed ${results.seed}, not ${seed}`);
    if (shardText(results.shard) !== shardText(shard))
      refuse(`it holds ${shardText(results.shard)}, not ${shardText(shard)}`);
    if (!shard && results.points.some(({ ranges }) => ranges.length > 1 || ranges[0]?.[0] > 0))
      refuse("it is a merge with shards missing");

    let next = curves.length;
    const matches = results.curves.map((old) => curves.findIndex((curve) => curveKey(curve) === curveKey(old)));
    if (matches.every((index) => index < 0)) refuse(`it holds other curves, those of "${results.title}"`);
    this.#curveNow = matches.map((index) => (index < 0 ? next++ : index));

    for (const { curve, values, hash } of results.points.filter((point) => matches[point.curve] >= 0)) {
      const { graph, grid } = curves[matches[curve]];
      const [before, now] = [values, grid[0]].map(
        (each) => listed(Object.keys(each).sort(), "and") || "nothing",
      );
      if (before !== now) refuse(`it sweeps ${before}, and this run sweeps ${now}`);
      if (new Problems().attempt(() => fingerprintOf(graph.at(values).plan)) === hash) continue;
      const old = (): Graph => graphOfCurve(results, curve, graph.catalog, graph.sources.folder).at(values);
      const changed = changedDependency(
        results.curves[curve].dependencies,
        new Problems().attempt(() => factsOf(graph.at(values).plan).dependencies.map(recordOf)),
      );
      if (changed) refuse(`${changed} has changed since it was made`);
      refuse(
        `it was made by a different graph: ${`${pointLabel({ values }).replace(/.+/, "at $&, ")}`}${differences(old, () => graph.at(values))}`,
      );
    }
    this.#points = new Map(
      results.points.map((point) => [`${this.#curveNow[point.curve]}${valuesKey(point.values)}`, point]),
    );
  }

  /** Hands over the earlier result of a point that is to be run. */
  take(curve: number, values: Assignments, isRare: boolean): PointResult | undefined {
    const key = `${curve}${valuesKey(values)}`;
    const point = this.#points.get(key);
    this.#points.delete(key);
    if (!point || point.frames === 0) return point?.rare && isRare ? point : undefined;
    if (isRare !== (point.rare !== undefined))
      this.#refuse(
        `it was made ${isRare ? "without" : "with"} --rare, and weighted frames cannot be added to plain ones`,
      );
    return point;
  }

  /** The points not taken are kept, with any curves and graphs that only they use. */
  keptBeside({ curves, graphs }: Experiment): Experiment & { points: PointResult[] } {
    const others = this.results.curves.filter((_, i) => this.#curveNow[i] >= curves.length);
    const used = [...new Set(others.map(({ graph }) => graph))];
    return {
      curves: [
        ...curves,
        ...others.map((curve) => ({ ...curve, graph: graphs.length + used.indexOf(curve.graph) })),
      ],
      graphs: [...graphs, ...used.map((index) => this.results.graphs[index])],
      points: [...this.#points.values()].map((point) => ({ ...point, curve: this.#curveNow[point.curve] })),
    };
  }
}
