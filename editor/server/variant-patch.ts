import { isDeepStrictEqual } from "node:util";
import type { Entry } from "../../runtime/graph/document.js";
import { fingerprintOf } from "../../runtime/graph/fingerprint.js";
import type { Graph } from "../../runtime/graph/graph.js";
import { withoutIndex } from "../../runtime/graph/wiring.js";
import { fail, Problems } from "../../runtime/input-error.js";
import { setSpreadOut } from "../../runtime/text/json-edit.js";
import { type Json, type JsonNode, jsonOf } from "../../runtime/text/json-tree.js";
import { entryJson, insideOf, type JsonObject } from "./entry-json.js";
import { LevelText, linkText } from "./level-text.js";

const isEmpty = (json: Json | undefined): boolean =>
  json === undefined || (typeof json === "object" && json !== null && Object.keys(json).length === 0);
const withoutEmpty = (json: Record<string, Json | undefined>): JsonObject =>
  Object.fromEntries(Object.entries(json).filter(([, value]) => !isEmpty(value))) as JsonObject;

/** The members that differ, with null for those that have gone. */
function differences<T>(
  before: ReadonlyMap<string, T>,
  after: ReadonlyMap<string, T>,
  patchOf: (now: T, old?: T) => Json | undefined,
): JsonObject {
  const changed = [...after]
    .map(([name, now]) => [name, patchOf(now, before.get(name))])
    .filter(([, patch]) => patch !== undefined);
  return Object.fromEntries([
    ...changed,
    ...[...before.keys()].filter((name) => !after.has(name)).map((name) => [name, null]),
  ]);
}

const valuePatch = (now: JsonNode, old?: JsonNode): Json | undefined =>
  old && isDeepStrictEqual(jsonOf(old), jsonOf(now)) ? undefined : jsonOf(now);

function entryPatch(now: Entry, old?: Entry): Json | undefined {
  if (!old) return entryJson(now, () => true);
  const inside = isDeepStrictEqual(insideOf(now), insideOf(old)) ? {} : insideOf(now);
  const patch = { ...differences(old.members, now.members, valuePatch), ...inside };
  return isEmpty(patch) ? undefined : patch;
}

/** The text `base`, with a new variant that turns it into `text`. */
export function asVariant(base: string, text: string, name: string, graphOf: (text: string) => Graph): string {
  const [before, after] = [base, text].map((each) => new LevelText(each, [], graphOf));
  if (!/^[^\s,+=]+$/.test(name))
    fail(undefined, `--variant could not name "${name}"; leave out spaces, commas, + and =`);
  if (before.document.variants.has(name))
    fail(undefined, `there is a variant "${name}" already; choose another name`);
  const wanted = fingerprintOf(after.graph.plan);
  const [old, now] = [before, after].map(
    (level) => new Map(level.steps.map(([source, sink]) => [level.inputOf(sink), { source, sink }])),
  );
  const patch = withoutEmpty({
    ...Object.fromEntries(
      (["variables", "parts", "sweep", "stop"] as const).map((section) => [
        section,
        differences(before.document[section], after.document[section], valuePatch),
      ]),
    ),
    resources: differences(before.document.resources, after.document.resources, entryPatch),
    blocks: differences(before.document.blocks, after.document.blocks, entryPatch),
    unwire: [...old].flatMap(([input, { sink }]) =>
      !now.has(input) && after.isTaken(withoutIndex(sink.name)) ? input : [],
    ),
    wires: [...now].flatMap(([input, { source, sink }]) =>
      old.has(input) && linkText(old.get(input)?.source ?? source) === linkText(source)
        ? []
        : `${linkText(source)} -> ${linkText(sink)}`,
    ),
  });
  if (isEmpty(patch))
    fail(undefined, "nothing has changed since the last save; make the variant's changes first");
  let result = setSpreadOut(base, ["variants", name], patch, 2);
  for (const section of ["variants", "layout"] as const)
    for (const [key, value] of Object.entries(
      differences(before.document[section], after.document[section], valuePatch),
    ))
      result = setSpreadOut(result, [section, key], value, 2);
  if (new Problems().attempt(() => fingerprintOf(graphOf(result).with({ variants: [name] }).plan)) !== wanted)
    fail(
      undefined,
      "these changes undo a patch inside a part, which a variant cannot do; save them as a copy of the file",
    );
  return result;
}
