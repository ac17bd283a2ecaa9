import type { SnrConvention } from "../block/shapes.js";
import { fingerprintOf } from "../graph/fingerprint.js";
import type { Graph } from "../graph/graph.js";
import type { Counter } from "../graph/plan.js";
import type { Assignments } from "../graph/selection.js";
import { fail } from "../input-error.js";
import { listed, valueText } from "../text/phrases.js";
import { type Axis, gridOf } from "./grid.js";

/** One point of a sweep, checked. */
export interface Point {
  readonly variants: readonly string[];
  /** The swept variables' values. */
  readonly values: Assignments;
  /** Equal for points that simulate the same thing. */
  readonly hash: string;
  readonly snrPer: readonly SnrConvention[];
  readonly counters: readonly Counter[];
}

/** Checks the graph at every point of its sweep, so that a bad one is found before any frame is run. */
export function pointsOf(graph: Graph, sweep?: Readonly<Record<string, Axis>>): Point[] {
  return gridOf(graph, sweep).map((values) => {
    const { plan } = graph.at(values);
    return {
      variants: graph.variants,
      values,
      hash: fingerprintOf(plan),
      snrPer: plan.snrConventions,
      counters: plan.counters,
    };
  });
}

export function requireTotal(graph: Graph, counters: readonly Counter[]): void {
  if (counters[0]?.name === "total") return;
  const mend =
    counters.length > 0
      ? `rename ${listed(counters.map(({ name }) => name))}`
      : 'add "total": { "type": "error-counter" }';
  fail(graph.document.place, `the graph has no counter named "total" to tell which frames failed; ${mend}`);
}

/** "m2 snr=9" */
export function pointLabel({ variants, values }: Pick<Point, "variants" | "values">): string {
  const assignments = Object.entries(values).map(([name, value]) => `${name}=${valueText(value)}`);
  return [variants.join(","), ...assignments].join(" ").trim();
}
