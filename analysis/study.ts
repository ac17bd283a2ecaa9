import { defer, map, type Observable, switchMap } from "rxjs";
import type { Results } from "../runtime/results/results.js";
import { readStudy, type Study } from "../runtime/results/study.js";
import { type ExecutionOptions, type SweepProgress, sweepCurves } from "../runtime/sweep/sweep.js";
import { type CompareOptions, type Comparison, compare } from "./compare.js";
import type { Figure, Measure } from "./curves/figure.js";
import { figuresOf } from "./curves/results-figures.js";
import { theoryOfResults } from "./curves/results-theory.js";
import { type CatalogOptions, loadCatalog } from "./load-graph.js";

export interface StudyOptions
  extends ExecutionOptions,
    CatalogOptions,
    Pick<CompareOptions, "metric" | "target" | "extrapolate"> {
  /** Draws theory beside every curve, and not only those that the study marks. */
  readonly theory?: boolean;
}

export interface StudyProgress extends SweepProgress {
  figures(): Figure[];
  /** Each figure's curves against its first. */
  comparisons(): Comparison[];
}

/** Runs a study's file, or the shipped study of that name, and emits the progress after each chunk. */
export function study(nameOrPath: string, options: StudyOptions = {}): Observable<StudyProgress> {
  return defer(() => loadCatalog(options)).pipe(
    switchMap((catalog) => {
      const read = readStudy(nameOrPath, catalog);
      const chosen = withStudyDefaults(read, options);
      return sweepCurves(read.title, read.curves, chosen).pipe(
        map((progress) => {
          const figures = (): Figure[] => studyFigures(read, progress.results, chosen);
          return Object.assign(progress, { figures, comparisons: () => compare(figures(), chosen) });
        }),
      );
    }),
  );
}

export function withStudyDefaults<T extends CompareOptions>({ metric }: Study, given: T): T {
  return { ...given, metric: given.metric ?? metric };
}

export function studyFigures(
  { curves }: Study,
  results: Results,
  options: Measure & { readonly theory?: boolean },
): Figure[] {
  const theoryOf = theoryOfResults(results, curves[0].graph.catalog);
  return figuresOf(results, options, (curve) =>
    options.theory || curves[curve]?.theory ? theoryOf(curve) : [],
  );
}
