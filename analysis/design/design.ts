import { setImmediate } from "node:timers/promises";
import { defer, from, type Observable } from "rxjs";
import { best } from "../../math/design/best.js";
import { exhaustive } from "../../math/design/exhaustive.js";
import { type LabelingDesign, searchLabeling } from "../../math/design/labeling.js";
import { local } from "../../math/design/local.js";
import type { Choice, DesignProblem } from "../../math/design/problem.js";
import { type Score, Scorer } from "../../math/design/score.js";
import { type Design, type Search, type SearchStep, SearchTooLarge } from "../../math/design/search.js";
import { lazy } from "../../math/lazy.js";
import { LabelingDiversity } from "../../math/modem/labeling-diversity.js";
import { seededRandom } from "../../math/random/random-stream.js";
import { DEFAULT_SEED } from "../../runtime/engine/frame.js";
import type { Graph } from "../../runtime/graph/graph.js";
import { fail, InputError } from "../../runtime/input-error.js";
import { type DesignTarget, designTarget, findResource } from "./design-target.js";

function* scoreOnly(problem: DesignProblem, choice: Choice): Search {
  const score = new Scorer(problem).score(choice);
  yield {
    stage: "scoring",
    done: 1,
    total: 1,
    result: () => ({ best: score, ties: 1, ranking: [score], notes: [] }),
  };
}

const METHODS = {
  best: ({ problem }: DesignTarget) => best(problem),
  exhaustive: ({ problem }: DesignTarget) => exhaustive(problem),
  local: ({ problem }: DesignTarget, seed: number) => local(problem, seed),
  random: ({ problem }: DesignTarget, seed: number) =>
    scoreOnly(problem, problem.randomChoice(seededRandom(seed, "choice"))),
  evaluate: ({ problem, own }: DesignTarget) => scoreOnly(problem, own),
};

export interface SearchOptions {
  readonly seed?: number;
  /** Which resource to design, where the graph has several. */
  readonly resource?: string;
}

export interface DesignOptions extends SearchOptions {
  readonly method?: keyof typeof METHODS;
}

export interface GraphDesign extends Design {
  /** The true score of the graph's variable `publishedChoice`, beside a local search. */
  readonly published?: Score;
}

/** Searches for a graph's selection pattern or network coefficients. Each emission holds the best so far. */
export function design(
  graph: Graph,
  { method = "best", seed = DEFAULT_SEED, resource }: DesignOptions = {},
): Observable<SearchStep<GraphDesign>> {
  return paced(function* () {
    const target = designTarget(graph, resource);
    const published = lazy(() => (method === "local" ? publishedScore(graph, target) : undefined));
    for (const step of METHODS[method](target, seed))
      yield { ...step, result: () => ({ ...step.result(), published: published() }) };
  });
}

/** Scores a graph's labeling-diversity mappers, and searches for better ones. */
export function designLabeling(
  graph: Graph,
  { seed = DEFAULT_SEED, resource }: SearchOptions = {},
): Observable<SearchStep<LabelingDesign>> {
  return paced(() => searchLabeling(findLabeling(graph, resource)[1], seed));
}

export function findLabeling(graph: Graph, resource?: string): [string, LabelingDiversity] {
  return findResource(
    graph,
    "labeling-diversity modem",
    (value) => value instanceof LabelingDiversity,
    resource,
  );
}

function publishedScore(graph: Graph, { problem, resource, parameter }: DesignTarget): Score | undefined {
  if (!graph.document.variables.has("publishedChoice")) return undefined;
  try {
    const { own } = designTarget(
      graph.with({ set: { [`${resource}.${parameter}`]: "= publishedChoice" } }),
      resource,
    );
    return new Scorer(problem).score(own);
  } catch (error) {
    // It no longer fits once the user has changed the codes.
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

const TURN_MS = 50;

/** Runs a search in turns, so that it can be watched and stopped. The first and last steps are always emitted. */
function paced<Result>(start: () => Search<Result>): Observable<SearchStep<Result>> {
  async function* turns(): AsyncGenerator<SearchStep<Result>> {
    let [emittedAt, held]: [number, SearchStep<Result>?] = [-Infinity];
    try {
      for (held of start()) {
        if (performance.now() - emittedAt < TURN_MS) continue;
        yield held;
        held = undefined;
        await setImmediate();
        emittedAt = performance.now();
      }
    } catch (error) {
      if (error instanceof SearchTooLarge) fail({ file: "--method exhaustive" }, error.message);
      throw error;
    }
    if (held) yield held;
  }
  return defer(() => from(turns()));
}
