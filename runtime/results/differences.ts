import { type Dependency, factsOf } from "../graph/fingerprint.js";
import type { Graph } from "../graph/graph.js";
import { InputError } from "../input-error.js";
import { listed } from "../text/phrases.js";

const DIFFERENCES_SHOWN = 4;

/** Names a plugin or data file that two runs both use, with other contents. */
export function changedDependency(
  before: readonly Dependency[] = [],
  after: readonly Dependency[] = [],
): string | undefined {
  const changed = after.find(({ usedBy, digest }) => {
    const rivals = before.filter((other) => other.usedBy === usedBy);
    return rivals.length > 0 && rivals.every((other) => other.digest !== digest);
  });
  if (changed?.kind === "data") return `the data file ${changed.path}`;
  if (!changed) return undefined;
  return changed.path
    ? `the plugin ${changed.path}, or a file that it imports,`
    : `the code of the type ${changed.usedBy}`;
}

/** How two graphs differ at a point, as far as both can still be built. */
export function differences(
  before: () => Graph,
  after: () => Graph,
  [there, here] = ["there", "here"],
): string {
  try {
    const [old, now] = [before, after].map((graph) => factsOf(graph().plan).facts);
    const changed = [...new Set([...old.keys(), ...now.keys()])].filter(
      (fact) => old.get(fact) !== now.get(fact),
    );
    // Many blocks share one resource, so equal changes are told once.
    const told = new Map(
      changed
        .toReversed()
        .map((fact) => [
          `${old.get(fact) ?? "absent"} ${there} and ${now.get(fact) ?? "absent"} ${here}`,
          fact,
        ]),
    );
    const phrases = [...told].toReversed().map(([change, fact]) => `${fact} is ${change}`);
    if (phrases.length === 0) return "a data file beside one that it names has come or gone";
    return listed(
      [...phrases.slice(0, DIFFERENCES_SHOWN), ...(phrases.length > DIFFERENCES_SHOWN ? ["more"] : [])],
      "and",
    );
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return `one of them cannot be built at the other's points (${error.problems[0].message.split(";")[0]})`;
  }
}
