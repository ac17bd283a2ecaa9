import { ANNEALING_REASONS, DOUBTS, PLAIN_REASONS, type Sampling } from "../../runtime/engine/sampling.js";
import { isTrusted } from "../../runtime/results/counter-result.js";
import type { PointResult, Results } from "../../runtime/results/results.js";
import { pointLabel } from "../../runtime/sweep/point.js";
import { listed, plural } from "../../runtime/text/phrases.js";

/** What a reader of a table made with --rare should know. */
export function samplingLines({ points }: Results): string[] {
  const counted = points.filter(({ frames }) => frames > 0);
  const linesFor = (
    what: string,
    reasons: Record<string, string>,
    reasonOf: (sampling: Sampling) => string | undefined,
  ): string[] =>
    Object.entries(reasons).flatMap(([reason, why]) => {
      const own = counted.filter(({ rare }) => rare && reasonOf(rare) === reason);
      const where =
        own.length > 1
          ? `${plural(own.length, "point")}, from ${pointLabel(own[0])} on`
          : pointLabel(own[0] ?? { values: {} });
      return own.length > 0 ? [`${what}${where && ` at ${where}`}: ${why}.`] : [];
    });
  return [
    ...linesFor("Annealed", ANNEALING_REASONS, ({ annealing }) => annealing?.reason),
    ...linesFor("Plain", PLAIN_REASONS, ({ plain }) => (plain === "cheaper" ? undefined : plain)),
    ...linesFor("Not confirmed", DOUBTS, ({ doubt }) => doubt),
    ...markLines(counted),
    ...new Set(counted.flatMap(({ rare }) => (rare?.warning ? `warning: ${rare.warning}` : []))),
  ];
}

function markLines(points: readonly PointResult[]): string[] {
  const marked = points.flatMap(({ counters, rare }) =>
    Object.entries(counters).flatMap(([name, result]) =>
      isTrusted(result, "ber") && isTrusted(result, "fer") ? [] : { name, rare },
    ),
  );
  if (marked.length === 0) return [];
  const others = new Set(marked.flatMap(({ name, rare }) => (name === rare?.counter ? [] : name)));
  const sentences = [
    "A rate marked ? cannot be trusted, and may be far too low.",
    marked.some(({ name, rare }) => name === rare?.counter && !rare.doubt) &&
      "A confirmed point with the mark needs more frames.",
    others.size > 0 &&
      `Only one counter is checked in a run; for ${listed([...others].slice(0, 3))}, name it with --counter.`,
  ];
  return [sentences.filter(Boolean).join(" ")];
}
