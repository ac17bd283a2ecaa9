import { finalize, lastValueFrom, type Observable, takeUntil, tap } from "rxjs";
import { criticalSnr } from "../../analysis/design/critical-snr.js";
import {
  type DesignOptions,
  designLabeling,
  design as designOf,
  findLabeling,
  type GraphDesign,
} from "../../analysis/design/design.js";
import { designTarget } from "../../analysis/design/design-target.js";
import { patchFor, variantSaver } from "../../analysis/design/save-variant.js";
import { designBySimulation, type SimulationOptions } from "../../analysis/design/simulated-design.js";
import type { SearchStep } from "../../math/design/search.js";
import type { Graph } from "../../runtime/graph/graph.js";
import { pointLabel } from "../../runtime/sweep/point.js";
import { warningsOf } from "../../runtime/sweep/warnings.js";
import type { Json } from "../../runtime/text/json-tree.js";
import { count } from "../../runtime/text/numbers.js";
import { EXIT } from "../exit-status.js";
import { criticalSnrLines, designLines, labelingLines } from "../format/design-text.js";
import { interruptions } from "../interruptions.js";
import { LiveDisplay, progressBar } from "../live-display.js";
import { openGraph } from "../open-graph.js";
import type { GraphFlags } from "../options.js";
import { print, printJson } from "../output.js";
import { warn } from "../warn.js";

interface DesignFlags extends GraphFlags, SimulationOptions {
  readonly method: DesignOptions["method"] | "simulate" | "critical-snr" | "labeling";
  readonly choice?: Json[];
  readonly save?: string;
}

interface Outcome {
  readonly result: object;
  readonly lines: string[];
  /** What makes the winner the graph's own. */
  readonly patch: Record<string, Json>;
}

export default async function design(nameOrPath: string, flags: DesignFlags): Promise<void> {
  const graph = await openGraph(nameOrPath, flags);
  warn(warningsOf(graph), flags);
  const save = flags.save === undefined ? undefined : variantSaver(graph, flags.save);
  const outcome = await search(graph, flags);
  const isFinished = process.exitCode !== EXIT.interrupted;
  if (outcome)
    await (flags.json
      ? printJson({ ...outcome.result, finished: isFinished })
      : print(outcome.lines.join("\n")));
  if (!isFinished)
    return console.error(outcome ? "Interrupted: this is the best so far." : "Interrupted before any result.");
  const selection = pointLabel({ variants: graph.variants, values: graph.set });
  save?.({
    description: `Found by linkflow design --method ${flags.method}${selection && `, for ${selection}`}.`,
    ...outcome?.patch,
  });
}

async function search(graph: Graph, { method, choice, ...options }: DesignFlags): Promise<Outcome | undefined> {
  if (method === "critical-snr") {
    const result = await follow(criticalSnr(graph, options));
    return (
      result && {
        result,
        lines: criticalSnrLines(result),
        patch: { variables: { delta: Number(result.delta?.toFixed(2)) } },
      }
    );
  }
  if (method === "labeling") {
    const result = await follow(designLabeling(graph, options));
    const [modem] = findLabeling(graph, options.resource);
    return (
      result && {
        result,
        lines: labelingLines(result),
        patch: patchFor(graph, modem, "tables", result.best.tables),
      }
    );
  }
  const target = designTarget(graph, options.resource);
  const { resource, parameter } = target;
  const shortlist = choice?.map(
    (written) => designTarget(graph.with({ set: { [`${resource}.${parameter}`]: written } }), resource).own,
  );
  const result = await follow<GraphDesign>(
    method === "simulate"
      ? designBySimulation(graph, { ...options, shortlist })
      : designOf(graph, { ...options, method }),
  );
  return (
    result && {
      result,
      lines: designLines(result, target),
      patch: patchFor(graph, resource, parameter, target.written(result.best.choice)),
    }
  );
}

/** Shows progress until the search ends or Ctrl-C is pressed. */
async function follow<Result>(steps: Observable<SearchStep<Result>>): Promise<Result | undefined> {
  const display = new LiveDisplay();
  const watched = steps.pipe(
    takeUntil(interruptions()),
    tap(({ stage, done, total }) =>
      display.update(() => [`${progressBar(done / total)} ${stage}: ${count(done)} of ${count(total)}`]),
    ),
    finalize(() => display.clear()),
  );
  return (await lastValueFrom(watched, { defaultValue: undefined }))?.result();
}
