import { defer, EMPTY, expand, last, map, type Observable, of } from "rxjs";
import { DEFAULT_SEED } from "../../runtime/engine/frame.js";
import { isMean } from "../../runtime/engine/score.js";
import { Graph } from "../../runtime/graph/graph.js";
import type { Counter } from "../../runtime/graph/plan.js";
import { linksBehind, unheardNote } from "../../runtime/graph/stages.js";
import { fail, formatProblem, Problems } from "../../runtime/input-error.js";
import type { PointResult } from "../../runtime/results/results.js";
import { pointOf } from "../../runtime/sweep/point.js";
import { rivalNames } from "../../runtime/sweep/rivals.js";
import type { StopRule } from "../../runtime/sweep/stop-rule.js";
import { mergeRules } from "../../runtime/sweep/stop-rule.js";
import type { ExecutionOptions } from "../../runtime/sweep/sweep.js";
import { sweepCurves } from "../../runtime/sweep/sweep.js";
import { refuseWarnings, warningsOf } from "../../runtime/sweep/warnings.js";
import { estimateOf } from "../curves/results-figures.js";
import { type Ablation, ablationOf, BASELINE, type Track } from "./ablation.js";
import type { Probe, Step } from "./bracket.js";
import { nextStep } from "./bracket.js";
import type { Change } from "./changes.js";
import { changed, changesIn, variantsIn } from "./changes.js";

export interface AblateOptions extends Omit<ExecutionOptions, "resume" | "shard" | "floor"> {
  /** The rate or mean to compare at; by default 1e-4. */
  readonly target?: number;
  /** Variants or settings to try as well, as for `versus`; true for all of the graph's variants. */
  readonly variants?: true | readonly string[];
  /** The variable that is the SNR in dB; by default `snr`. */
  readonly axis?: string;
}

export interface AblationProgress {
  /** Curves that are measured, and all of them. */
  readonly done: number;
  readonly total: number;
  /** In the last emission. */
  readonly ablation?: Ablation;
}

const [ROUGH_ERRORS, USUAL_ERRORS] = [16, 300];

/** Makes each link and stage ideal in turn, takes each out where that has a meaning, and gives the dB that each is worth. */
export function ablate(graph: Graph, options: AblateOptions = {}): Observable<AblationProgress> {
  return defer(() => {
    const search = new AblationSearch(graph, options);
    return search.round().pipe(expand(({ ablation }) => (ablation ? EMPTY : search.round())));
  });
}

class AblationSearch {
  readonly #axis: string;
  readonly #counter: Counter;
  readonly #changes: readonly Change[];
  /** The baseline's is first. */
  readonly #tracks: readonly Track[];
  readonly #start: number;
  readonly #target: number;
  readonly #warnings = new Set<string>();

  constructor(
    readonly given: Graph,
    readonly options: AblateOptions,
  ) {
    const { axis = "snr", variants = [], target } = options;
    if (!given.document.variables.has(axis))
      fail({ file: "--axis" }, `the graph has no variable "${axis}"; name the one that is its SNR in dB`);
    const { [axis]: _, ...set } = given.set;
    const graph = new Graph(given.catalog, given.sources, { ...given, set }).patched({
      sweep: Object.fromEntries([...given.document.sweep.keys()].map((name) => [name, null])),
    });
    [this.#axis, this.#counter, this.#target] = [
      axis,
      graph.plan.counterNamed(options.counter),
      target ?? 1e-4,
    ];
    if (isMean(this.#counter.shape) ? target === undefined : !(this.#target > 0 && this.#target < 1))
      fail(
        { file: "--target" },
        isMean(this.#counter.shape)
          ? `${this.#counter.name} is a mean; give the value to compare at`
          : "a rate lies between 0 and 1; write it like 1e-4",
      );
    const own = given.value(axis);
    this.#start = typeof own === "number" && Math.abs(own) < 50 ? Math.round(own) : 10;
    const [here, above] = [0, 1].map((step) =>
      new Problems().attempt(() => pointOf(graph.at({ [axis]: this.#start + step }))),
    );
    if (!here || !above)
      fail(
        { file: `--axis ${axis}` },
        "it must take any whole number of dB; name the variable that is the SNR, or use run and compare",
      );
    const names = variants === true ? variantsIn(graph, this.#counter.name) : rivalNames(graph, variants);
    this.#changes = [
      ...changesIn(graph, axis, this.#counter.name),
      ...[...new Set(names)].map((versus): Change => ({ block: versus, change: "variant", versus })),
    ];
    this.#tracks = [
      { name: BASELINE, graph, points: new Map() },
      ...this.#changes.map((change) => ({
        name: change.versus,
        graph: changed(graph, change),
        points: new Map(),
      })),
    ];
    for (const track of this.#tracks) track.graph.plan.counterNamed(this.#counter.name);
    const fixing = this.#tracks.find((track) => Object.hasOwn(track.graph.set, axis));
    if (fixing)
      fail(
        { file: `--versus ${fixing.name}` },
        `${axis} is what ablate searches along; change another setting`,
      );
    const asked = this.#tracks.filter((_, i) => i === 0 || this.#changes[i - 1].change === "variant");
    const unheard = unheardNote(this.#counter.name, linksBehind(graph.plan, this.#counter.port).unheard);
    const warnings = [
      ...asked.flatMap((track) => warningsOf(track.graph)),
      ...unheard.map((message) => ({ message })),
    ];
    if (options.strict) refuseWarnings(warnings);
    for (const warning of warnings) this.#warnings.add(formatProblem(warning));
  }

  /** Runs the next points of every curve that has any. The others start once the baseline shows where. */
  round(): Observable<AblationProgress> {
    const steps = this.#tracks.map((track) => this.#stepOf(track));
    if (steps[0] === "always" || steps[0] === "never")
      fail(
        { file: `--target ${this.#target}` },
        `the graph is ${steps[0] === "never" ? "short of" : "past"} this at every ${this.#axis} tried; choose another target, or name the SNR's variable with --axis`,
      );
    const wanted = this.#tracks.flatMap((track, i) => {
      const step = steps[i];
      return typeof step === "string" || (i > 0 && steps[0] !== "bracketed")
        ? []
        : step.map((each) => ({ track, ...each }));
    });
    const progress = { done: steps.filter((step) => typeof step === "string").length, total: steps.length };
    if (wanted.length === 0) return of({ ...progress, ablation: this.#ablation(steps) });
    const curves = wanted.map(({ track, x, isFine }, i) => ({
      name: `${i}`,
      graph: track.graph,
      sweep: { [this.#axis]: [x] },
      stop: this.#ruleFor(isFine),
      isRough: !isFine,
    }));
    const { seed, workers, executor, batchSize, metric, rare } = this.options;
    return sweepCurves("", curves, {
      seed,
      workers,
      executor,
      batchSize,
      metric,
      rare,
      counter: this.#counter.name,
    }).pipe(
      last(),
      map(({ results }) => {
        for (const [i, { track, x, isFine }] of wanted.entries())
          track.points.set(x, {
            point: results.points[i],
            probe: { x, isFine, excess: this.#excessAt(results.points[i]) },
          });
        for (const warning of results.points.flatMap(({ rare }) => rare?.warning ?? []))
          this.#warnings.add(warning);
        if (this.options.strict) refuseWarnings([...this.#warnings].map((message) => ({ message })));
        return progress;
      }),
    );
  }

  #stepOf({ points }: Track): Step {
    const probes = [...points.values()].map(({ probe }) => probe);
    const isBaseline = points === this.#tracks[0].points;
    if (!isMean(this.#counter.shape))
      return nextStep(probes, isBaseline ? this.#start : (this.#edge()?.probe.x ?? this.#start));
    // A mean may rise with the SNR or fall, which two points far apart tell.
    const ends = [this.#start, this.#start + 16].map((x) => this.#tracks[0].points.get(x)?.probe.excess);
    if (ends.includes(undefined)) return [this.#start, this.#start + 16].map((x) => ({ x, isFine: false }));
    const sign = Number(ends[1]) > Number(ends[0]) ? -1 : 1;
    return nextStep(
      probes.map((probe) => ({ ...probe, excess: sign * probe.excess })),
      isBaseline ? this.#start : (this.#edge()?.probe.x ?? this.#start),
    );
  }

  /** The baseline's full point that is nearest to the target. */
  #edge(): { probe: Probe; point: PointResult } | undefined {
    return [...this.#tracks[0].points.values()]
      .filter(({ probe }) => probe.isFine)
      .sort((a, b) => Math.abs(a.probe.excess) - Math.abs(b.probe.excess))[0];
  }

  #excessAt({ counters }: PointResult): number {
    const value = estimateOf(counters[this.#counter.name], this.options.metric ?? "ber")?.value ?? 0;
    return isMean(this.#counter.shape)
      ? (value - this.#target) / this.#target
      : Math.log10(value / this.#target);
  }

  /** A rough point ends once it would have met its errors at the target, so a curve without errors costs little. */
  #ruleFor(isFine: boolean): Partial<StopRule> {
    const { errors, precision, maxFrames, maxSeconds } = this.options;
    if (isFine)
      return {
        ...mergeRules({ errors: USUAL_ERRORS, maxFrames: 1e8 }, { errors, precision, maxFrames, maxSeconds }),
        floor: this.#target / 10,
      };
    const [edge, { shape }] = [this.#edge(), this.#counter];
    const result = edge?.point.counters[this.#counter.name];
    const lossRate =
      result && (result.fer ?? result.mean) && Number(result.fer ?? result.mean) / 10 ** edge.probe.excess;
    const frames = isMean(shape) ? 4096 : Math.ceil(ROUGH_ERRORS / (lossRate || 2 * this.#target));
    return {
      errors: ROUGH_ERRORS,
      floor: 0,
      maxFrames: Math.min(maxFrames ?? Infinity, this.options.rare ? 20_000 : Infinity, frames),
    };
  }

  #ablation(steps: readonly Step[]): Ablation {
    const { metric = "ber", seed = DEFAULT_SEED } = this.options;
    return ablationOf(this.#tracks, this.#changes, steps, {
      title: this.given.title,
      axis: this.#axis,
      counter: this.#counter.name,
      target: this.#target,
      warnings: [...this.#warnings],
      metric,
      seed,
    });
  }
}
