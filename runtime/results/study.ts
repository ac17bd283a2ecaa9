import { existsSync } from "node:fs";
import { basename, dirname, resolve } from "node:path";
import type { Catalog } from "../block/catalog.js";
import { STOP_SCHEMA } from "../graph/format.js";
import { Graph } from "../graph/graph.js";
import { type Assignments, targetsOf } from "../graph/selection.js";
import { Sources, shippedNames, withForwardSlashes } from "../graph/sources.js";
import { fail, InputError, type Place, Problems } from "../input-error.js";
import { packagePath } from "../package.js";
import { gridOf } from "../sweep/grid.js";
import type { CurveRequest } from "../sweep/prepare.js";
import { mergeRules } from "../sweep/stop-rule.js";
import { itemsOf, type JsonNode, jsonOf, membersOf, parseJsonTree } from "../text/json-tree.js";
import { suggest } from "../text/phrases.js";
import { readText } from "../text/read-text.js";
import { requireVersion, type Schema, validateTree } from "../text/validate.js";
import { curveKey } from "./earlier-run.js";

const STUDY_VERSION = 1;

const text: Schema = { type: "string", expected: "text" };
const object = (properties: Record<string, Schema>, required: string[] = []): Schema => ({
  type: "object",
  properties,
  required,
  additionalProperties: false,
  expected: "an object",
});
const list = (items: Schema): Schema => ({
  type: "array",
  items,
  minItems: 1,
  expected: "a list of one or more",
});

const VIEW = {
  counter: text,
  scale: { enum: ["log", "linear"], expected: '"log" or "linear"' },
  target: { type: "number", exclusiveMinimum: 0, expected: "an error rate such as 1e-4, or a value of a mean" },
  xLabel: text,
  yLabel: text,
  legend: text,
  swapAxes: { type: "boolean", expected: "true or false" },
};

/** What a study, a figure and a curve may each say; the innermost wins, and variants add up. */
const SHARED = {
  description: text,
  graph: text,
  variants: { type: "array", items: text, expected: "a list of names" },
  set: { type: "object", expected: 'an object such as { "nr": 4 }' },
  sweep: { type: "object", expected: 'an object such as { "snr": "0:2:10" }' },
  stop: STOP_SCHEMA,
  ...VIEW,
};
const curves = list(
  object({ ...SHARED, label: text, theory: { type: "boolean", expected: "true or false" } }, ["label"]),
);
const STUDY_SCHEMA = object(
  {
    version: { const: STUDY_VERSION, expected: `${STUDY_VERSION}` },
    title: text,
    ...SHARED,
    metric: { enum: ["ber", "fer", "ser"], expected: '"ber", "fer" or "ser"' },
    curves,
    figures: list(object({ ...SHARED, title: text, curves }, ["title"])),
  },
  ["title"],
);

export interface StudyCurve extends CurveRequest {
  readonly theory: boolean;
}

export interface Study {
  readonly name: string;
  readonly title: string;
  readonly description?: string;
  readonly metric?: "ber" | "fer" | "ser";
  readonly curves: readonly StudyCurve[];
}

/** A study's file, or a shipped study's name. */
export function studyPath(nameOrPath: string): string {
  if (shippedNames("studies").includes(nameOrPath))
    return packagePath("graphs", "studies", `${nameOrPath}.json`);
  if (!/[./\\]/.test(nameOrPath) && !existsSync(nameOrPath)) {
    fail(
      undefined,
      `there is no file or shipped study "${nameOrPath}"; ${suggest(nameOrPath, shippedNames("studies"))}`,
    );
  }
  return resolve(nameOrPath);
}

export function readStudy(nameOrPath: string, catalog: Catalog): Study {
  const path = studyPath(nameOrPath);
  const root = parseJsonTree(readText(path), path);
  requireVersion(root, STUDY_VERSION);
  validateTree(STUDY_SCHEMA, root);

  const opened = new Map<string, Sources>();
  const open = ({ value, place }: JsonNode): Sources => {
    const reference = String(value).endsWith(".json")
      ? resolve(dirname(path), withForwardSlashes(String(value)))
      : String(value);
    const sources = opened.get(reference) ?? Sources.open(reference, place);
    sources.read(sources.entry, place);
    opened.set(reference, sources);
    return sources;
  };

  const problems = new Problems();
  const found = new Map<string, StudyCurve>();
  const figures = itemsOf(membersOf(root).get("figures"));
  for (const figure of figures.length > 0 ? figures : [undefined]) {
    const own = membersOf(figure).get("curves") ?? membersOf(root).get("curves");
    if (!own) problems.add((figure ?? root).place, 'there are no curves; add "curves": [{ "label": ... }]');
    for (const node of itemsOf(own)) {
      const curve = problems.attempt(() => curveOf([root, figure, node], catalog, open));
      if (curve && found.has(curveKey(curve)))
        problems.add(node.place, `the label "${curve.name}" is used twice in one figure; rename one`);
      if (curve) found.set(curveKey(curve), curve);
    }
  }
  problems.throwIfAny();
  const { title, description, metric } = jsonOf(root) as Omit<Study, "name" | "curves">;
  return {
    name: basename(path, ".json"),
    title,
    description,
    metric,
    curves: [...found.values()],
  };
}

function curveOf(
  levels: readonly [JsonNode, JsonNode | undefined, JsonNode],
  catalog: Catalog,
  open: (reference: JsonNode) => Sources,
): StudyCurve {
  const [, figure, node] = levels;
  const all = (key: string): JsonNode[] => levels.flatMap((level) => membersOf(level).get(key) ?? []);
  const name = String(membersOf(node).get("label")?.value);
  const sources = open(
    all("graph").at(-1) ?? fail(node.place, 'no graph is named; add "graph" here or at the top', name),
  );
  try {
    const variants = all("variants").flatMap((each) => jsonOf(each) as string[]);
    const { set, sweep, writtenAt } = innermostOf(levels, new Graph(catalog, sources, { variants }));
    const graph = new Graph(catalog, sources, { variants, set });
    void graph.at(gridOf(graph, sweep)[0]).plan;
    const stop = mergeRules(...all("stop").map((each) => jsonOf(each) as object));
    return {
      name,
      figure: membersOf(figure).get("title")?.value as string | undefined,
      graph,
      view: Object.fromEntries(Object.keys(VIEW).flatMap((key) => all(key).map((each) => [key, jsonOf(each)]))),
      sweep,
      stop,
      writtenAt,
      theory: all("theory").some(({ value }) => value),
    };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    // What would be an option on a command line was written in the study.
    const moved = error.problems.map((problem) =>
      problem.place?.line
        ? problem
        : {
            place: node.place,
            subject: `${name}: ${problem.place?.file.replace(/^--/, "") ?? ""}`,
            message: problem.message,
          },
    );
    throw new InputError(moved);
  }
}

/** Each level's variants, sweep and assignments displace what the levels around it assign to the same name. */
function innermostOf(
  levels: readonly (JsonNode | undefined)[],
  { document }: Graph,
): { set: Assignments; sweep: Assignments; writtenAt: Record<string, Place> } {
  const [set, sweep] = [new Map<string, JsonNode>(), new Map<string, JsonNode>()];
  for (const level of levels.map(membersOf)) {
    const patches = itemsOf(level.get("variants")).flatMap(
      ({ value }) => document.variants.get(String(value)) ?? [],
    );
    for (const target of patches.flatMap((patch) => [...targetsOf(patch).keys()])) set.delete(target);
    for (const [target, node] of membersOf(level.get("sweep"))) {
      sweep.set(target, node);
      set.delete(target);
    }
    for (const [target, node] of membersOf(level.get("set"))) {
      set.set(target, node);
      sweep.delete(target);
    }
  }
  const valuesOf = (nodes: ReadonlyMap<string, JsonNode>): Assignments =>
    Object.fromEntries([...nodes].map(([target, node]) => [target, jsonOf(node)]));
  const places = [...set, ...sweep].map(([target, { keyPlace, place }]) => [target, keyPlace ?? place]);
  return { set: valuesOf(set), sweep: valuesOf(sweep), writtenAt: Object.fromEntries(places) };
}
