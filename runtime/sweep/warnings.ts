import { type DryRun, dryRun } from "../engine/dry-run.js";
import { fingerprintApartFromSnr } from "../graph/fingerprint.js";
import type { Graph } from "../graph/graph.js";
import { placeKey } from "../graph/reads.js";
import { recipeOf } from "../graph/resource-cache.js";
import { type Assignments, targetsOf } from "../graph/selection.js";
import { choicesIn } from "../graph/unread.js";
import { InputError, type Place, type Problem, Problems } from "../input-error.js";
import { jsonOf } from "../text/json-tree.js";
import { valueText } from "../text/phrases.js";

/** Points that differ in more than their SNR each get a dry run, up to this many in a curve. */
const MOST_DRY_RUNS = 16;

/** What may mislead in a run, gathered over its curves and points. None of it stops the run. */
export class Warnings {
  readonly #found = new Problems();
  /** Null once a choice has taken effect somewhere. */
  readonly #choices = new Map<string, Problem | undefined | null>();
  readonly #dryRuns = new Map<string, DryRun>();
  readonly #dryRunsOfCurve = new Map<object, number>();
  #last?: { readonly set: Assignments; readonly hashApartFromSnr: string };

  /** Takes in a graph at one point. Returns how many different frames it has. */
  addPoint(
    graph: Graph,
    hashApartFromSnr = fingerprintApartFromSnr(graph.plan),
    writtenAt?: Readonly<Record<string, Place>>,
  ): number {
    // A point that differs from the one before in SNR alone can only clear a choice that is still in doubt.
    const isLikeLast = this.#last?.set === graph.set && this.#last.hashApartFromSnr === hashApartFromSnr;
    const isSettled = isLikeLast && ![...this.#choices.values()].some(Boolean);
    this.#last = { set: graph.set, hashApartFromSnr };
    for (const { key, warning } of isSettled ? [] : choicesIn(graph, writtenAt)) {
      if (!warning) this.#choices.set(key, null);
      else if (!this.#choices.has(key)) this.#choices.set(key, warning());
    }
    const { plan } = graph;
    this.#add(plan.netlist.scope.warnings.all);
    if (!this.#dryRuns.has(hashApartFromSnr)) {
      this.#addResources(graph);
      const done = this.#dryRunsOfCurve.get(graph.set) ?? 0;
      if (done >= MOST_DRY_RUNS && !plan.blocksInUse().some(({ definition }) => definition.recordedFrames))
        return Infinity;
      this.#dryRunsOfCurve.set(graph.set, done + 1);
      this.#dryRuns.set(hashApartFromSnr, dryRun(plan));
    }
    const { warnings, distinctFrames } = this.#dryRuns.get(hashApartFromSnr) as DryRun;
    this.#add(warnings);
    return distinctFrames;
  }

  /** A curve is named after its variants, so an assignment must not change what they set. */
  addNamedCurve({ document, set }: Graph, variants: readonly string[], grid: readonly Assignments[]): void {
    for (const name of variants) {
      const patch = document.variants.get(name);
      for (const [target, node] of patch ? targetsOf(patch) : []) {
        const values = [set, ...grid].flatMap((each) =>
          Object.hasOwn(each, target) ? [valueText(each[target])] : [],
        );
        const other = values.find((value) => value !== valueText(jsonOf(node)));
        if (other === undefined) continue;
        const message = `${target}=${other} undoes this variant, which makes it ${valueText(jsonOf(node))}, so the curve is not what its name says; drop the setting, or make it a variant too`;
        this.#found.add({ file: `--versus ${name}` }, message);
        this.#choices.set(placeKey({ file: `--variant ${name}` }), null);
      }
    }
  }

  get all(): Problem[] {
    this.#add([...this.#choices.values()].flatMap((problem) => problem ?? []));
    return this.#found.all;
  }

  #addResources({ plan }: Graph): void {
    const scopes = new Set([...plan.netlist.instances.values()].map(({ scope }) => scope));
    for (const scope of scopes) {
      for (const name of scope.names) {
        const entry = scope.definitionOf(name);
        const recipe = entry && "members" in entry ? recipeOf(scope.get(name)) : undefined;
        for (const message of recipe?.definition.warnings?.(recipe.settings, scope.get(name) as object) ?? [])
          this.#found.add(entry?.place, message, scope.prefix + name);
      }
    }
  }

  #add(problems: readonly Problem[]): void {
    for (const { place, message, subject } of problems) this.#found.add(place, message, subject);
  }
}

/** What may mislead in a graph: at the given points, or else at its variables' own values. */
export function warningsOf(graph: Graph, grid: readonly Assignments[] = [graph.point]): Problem[] {
  const warnings = new Warnings();
  for (const values of grid) warnings.addPoint(graph.at(values));
  return warnings.all;
}

/** For --strict. */
export function refuseWarnings(warnings: readonly Problem[]): void {
  if (warnings.length > 0) throw new InputError(warnings.map((warning) => ({ ...warning, isWarning: true })));
}
