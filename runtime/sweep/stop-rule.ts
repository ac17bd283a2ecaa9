import type { Graph } from "../graph/graph.js";
import { fail } from "../input-error.js";
import type { Tally } from "./tally.js";

export interface StopRule {
  /** Frame errors on the counter named `total`. */
  readonly errors: number;
  /** A point always has a frame limit. */
  readonly maxFrames: number;
}

export type StopReason = "errors" | "frames";

const DEFAULT_RULE: StopRule = { errors: 100, maxFrames: 10_000_000 };

/** The caller's choices, then the graph's "stop", then the defaults. */
export function stopRuleOf(graph: Graph, given: Partial<StopRule>): StopRule {
  const choose = (name: keyof StopRule): number =>
    given[name] ?? (graph.document.stop.get(name)?.value as number | undefined) ?? DEFAULT_RULE[name];
  const rule = { errors: choose("errors"), maxFrames: choose("maxFrames") };
  if (!(rule.errors >= 1))
    fail(undefined, `errors cannot be ${rule.errors}; use a number from 1 up, or infinity`);
  if (!Number.isSafeInteger(rule.maxFrames) || rule.maxFrames < 1) {
    fail(undefined, `maxFrames cannot be ${rule.maxFrames}; use a whole number from 1 to 2^53`);
  }
  return rule;
}

export function stopReason(
  { errors, maxFrames }: StopRule,
  { frames, counts: [total] }: Tally,
): StopReason | undefined {
  if (total.frameErrors >= errors) return "errors";
  return frames >= maxFrames ? "frames" : undefined;
}

/** About how many frames the point will take, if frames fail at the given rate. */
export function framesNeeded({ errors, maxFrames }: StopRule, frameErrorRate: number): number {
  return Math.min(maxFrames, errors / frameErrorRate);
}
