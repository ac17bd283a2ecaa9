import type { SnrConvention } from "../block/shapes.js";
import { type Occasional, occasionalIn, type Spending } from "../graph/airtime.js";
import { type Dependency, factsOf, fingerprintApartFromSnr, fingerprintOf } from "../graph/fingerprint.js";
import type { Graph } from "../graph/graph.js";
import { ledgerOf } from "../graph/ledger.js";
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
  readonly hashApartFromSnr: string;
  readonly dependencies: readonly Dependency[];
  readonly snrPer: readonly SnrConvention[];
  /** The noise density of each channel. */
  readonly n0: Readonly<Record<string, number>>;
  /** Each noisy channel's SNR, in dB and in its own convention. */
  readonly snrs: Readonly<Record<string, number>>;
  readonly genie?: readonly string[];
  readonly ledger?: Spending;
  readonly occasional: readonly Occasional[];
  readonly counters: readonly Counter[];
}

/** Of a graph at a point. */
export function pointOf({ plan, point: values }: Graph): Point {
  const fingerprint = factsOf(plan);
  const ledger = ledgerOf(plan);
  const { transmissions, ...spending } = ledger ?? {};
  return {
    values,
    hash: fingerprintOf(plan, fingerprint),
    hashApartFromSnr: fingerprintApartFromSnr(plan, fingerprint),
    dependencies: fingerprint.dependencies,
    snrPer: plan.snrConventions,
    n0: Object.fromEntries(plan.channels.map(({ id, reception }) => [id, Number(reception.n0.toPrecision(9))])),
    snrs: Object.fromEntries(
      plan.channels.flatMap(({ id, reception: { n0, snrEnergy } }) =>
        n0 && snrEnergy ? [[id, Number((10 * Math.log10(snrEnergy / n0)).toFixed(9)) + 0]] : [],
      ),
    ),
    genie: plan.genies.length > 0 ? plan.genies : undefined,
    ledger: transmissions && (spending as Spending),
    occasional: occasionalIn(plan, ledger),
    counters: plan.counters,
  };
}

/** The main counter is `total`, or without one the first rate, mean or ratio. */
export function requireMainCounter(graph: Graph, counters: readonly Counter[]): void {
  if (counters[0]?.name === "total" || counters[0]?.shape.kind === "statistic") return;
  const mend =
    counters.length > 0
      ? `rename ${listed(counters.map(({ name }) => name))}`
      : 'add "total": { "type": "error-counter" }';
  fail(graph.document.place, `the graph has no counter named "total" to tell which frames failed; ${mend}`);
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
