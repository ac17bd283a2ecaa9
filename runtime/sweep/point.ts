import type { SnrConvention } from "../block/shapes.js";
import { fingerprintOf } from "../graph/fingerprint.js";
import type { Graph } from "../graph/graph.js";
import type { Counter } from "../graph/plan.js";
import type { Assignments } from "../graph/selection.js";
import { fail } from "../input-error.js";
import { listed, valueText } from "../text/phrases.js";

/** One point of a sweep, checked. */
export interface Point {
  /** The swept variables' values. */
  readonly values: Assignments;
  /** Equal for points that simulate the same thing. */
  readonly hash: string;
  readonly snrPer: readonly SnrConvention[];
  readonly counters: readonly Counter[];
}

export function pointOf(graph: Graph, values: Assignments): Point {
  const { plan } = graph.at(values);
  return { values, hash: fingerprintOf(plan), snrPer: plan.snrConventions, counters: plan.counters };
}

export function requireTotal(graph: Graph, counters: readonly Counter[]): void {
  if (counters[0]?.name === "total") return;
  const mend =
    counters.length > 0
      ? `rename ${listed(counters.map(({ name }) => name))}`
      : 'add "total": { "type": "error-counter" }';
  fail(graph.document.place, `the graph has no counter named "total" to tell which frames failed; ${mend}`);
}

/** The variable along which a curve runs: the first swept one that takes numbers. */
export function axisOf(points: readonly { values: Assignments }[]): string | undefined {
  return Object.keys(points[0]?.values ?? {}).find((name) =>
    points.some(({ values }) => typeof values[name] === "number"),
  );
}

/** "m2 snr=9" */
export function pointLabel({
  variants = [],
  values,
}: {
  variants?: readonly string[];
  values: Assignments;
}): string {
  const assignments = Object.entries(values).map(([name, value]) => `${name}=${valueText(value)}`);
  return [variants.join(","), ...assignments].join(" ").trim();
}
