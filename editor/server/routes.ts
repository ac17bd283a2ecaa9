import { relative } from "node:path";
import { asyncScheduler, concatMap, type Observable, throttleTime } from "rxjs";
import { curveLabel, estimateOf, figuresOf } from "../../analysis/curves/results-figures.js";
import { allDescriptions } from "../../analysis/descriptions.js";
import { chartOf } from "../../figures/chart.js";
import { KIND_COLOURS } from "../../figures/diagram/diagram.js";
import { svgOf } from "../../figures/write-plot.js";
import { mainCounterOf, type PointResult, type Results } from "../../runtime/results/results.js";
import { resultsText } from "../../runtime/results/results-file.js";
import { sweep } from "../../runtime/sweep/sweep.js";
import { count, duration, rate, significant } from "../../runtime/text/numbers.js";
import type { Schema } from "../../runtime/text/validate.js";
import { GraphEditor } from "./edits.js";
import { frameView } from "./frames.js";
import type { GraphFile } from "./graph-file.js";
import type { Draft, Edit, FrameRequest, RunRequest, RunUpdate, Setup } from "./protocol.js";
import { viewOf } from "./view.js";

export interface Route {
  readonly schema: Schema;
  /** An observable is streamed, one line of JSON for each emission. */
  answer(body: never, signal: AbortSignal): unknown;
}

const UPDATE_MS = 500;

const text: Schema = { type: "string" };
const names: Schema = { type: "array", items: text };
const whole = (minimum: number): Schema => ({
  type: "integer",
  minimum,
  maximum: Number.MAX_SAFE_INTEGER,
  expected: `a whole number from ${minimum} up`,
});
const object = (properties: Record<string, Schema>, optional: Record<string, Schema> = {}): Schema => ({
  type: "object",
  properties: { ...properties, ...optional },
  required: Object.keys(properties),
});
const DRAFT = { text, variants: names, set: { type: "object" }, level: names };
const section: Schema = { enum: ["blocks", "resources", "variables", "sweep"] };
const EDIT: Schema = {
  anyOf: [
    object({ action: { const: "add" }, type: text }, { name: text }),
    object({ action: { const: "remove" }, section, name: text }),
    object({ action: { const: "set" }, section, name: text, value: text }, { key: text }),
    object({ action: { const: "wire" }, from: text, to: text }),
    object({ action: { const: "unwire" }, to: text }),
  ],
};

export function routesFor(
  file: GraphFile,
  start: Setup["start"],
  plugins: readonly string[],
): Map<string, Route> {
  const graphOf = ({ text: source, variants, set }: Draft): ReturnType<GraphFile["graphOf"]> =>
    file.graphOf(source, { variants, set });
  const setup = (): Setup => {
    const palette = allDescriptions(file.catalog).flatMap(({ type, category, summary }) =>
      category === "graph" || category === "study" ? [] : [{ type, category, summary }],
    );
    return {
      ...file.read(),
      file: file.name,
      suggestedName: file.suggestedName,
      palette,
      start,
      plugins: plugins.map((path) => relative(file.folder, path)),
      colours: KIND_COLOURS,
    };
  };
  const edit = (request: Draft & { edit: Edit }): { text: string; added?: string } => {
    const editor = new GraphEditor(request.text, request.level, (source) => file.graphOf(source));
    const added = editor.apply(request.edit);
    return { text: editor.text, added };
  };
  const run = (request: RunRequest): Observable<RunUpdate> => {
    const { versus, seed, errors, maxFrames } = request;
    return sweep(graphOf(request), { versus, seed, errors, maxFrames }).pipe(
      throttleTime(UPDATE_MS, asyncScheduler, { leading: false, trailing: true }),
      concatMap(async ({ results, finished, seconds, framesPerSecond }) => ({
        points: results.points.map((point) => ({
          ...point,
          ...mainValueOf(results, point),
          failingFrames: point.failingFrames.slice(0, 1),
          label: curveLabel(results, point, point.values),
        })),
        quantity: results.points[0].counters.total?.berInterval
          ? "BER"
          : mainCounterOf(results, results.points[0]),
        svg: await svgOf(chartOf(figuresOf(results)[0])),
        resultsText: resultsText(results),
        warnings: results.warnings ?? [],
        status: `${duration(seconds)}, ${count(framesPerSecond)} frames/s`,
        finished,
      })),
    );
  };
  const save = (request: { name: string; text: string; digest?: string }): { digest: string } => ({
    digest: file.save(request.name, request.text, request.digest),
  });

  return new Map<string, Route>([
    ["/api/setup", { schema: object({}), answer: setup }],
    ["/api/view", { schema: object(DRAFT), answer: (draft: Draft) => viewOf(graphOf(draft), draft.level) }],
    ["/api/edit", { schema: object({ ...DRAFT, edit: EDIT }), answer: edit }],
    [
      "/api/frame",
      {
        schema: object({ ...DRAFT, seed: whole(0), index: whole(0) }, { port: text }),
        answer: (request: FrameRequest, signal) => frameView(graphOf(request), request, signal),
      },
    ],
    [
      "/api/run",
      {
        schema: object({ ...DRAFT, versus: names, seed: whole(0), errors: whole(1), maxFrames: whole(1) }),
        answer: run,
      },
    ],
    ["/api/save", { schema: object({ name: text, text }, { digest: text }), answer: save }],
  ]);
}

function mainValueOf(results: Results, point: PointResult): { value: string; interval: string } {
  const result = point.counters[mainCounterOf(results, point)];
  const { value = null, interval = [0, 1] } = estimateOf(result, "ber") ?? {};
  const text = result.sums ? significant : rate;
  return {
    value: value === null ? `<${text(interval[1])}` : text(value),
    interval: interval.map(text).join(" to "),
  };
}
