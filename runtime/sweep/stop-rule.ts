import { Z95 } from "../../math/statistics/line-fit.js";
import { STOP_SCHEMA } from "../graph/format.js";
import type { Graph } from "../graph/graph.js";
import { fail } from "../input-error.js";
import { jsonOf } from "../text/json-tree.js";
import { violationsOf } from "../text/validate.js";
import type { Gauge } from "./gauge.js";

/** A point ends at whichever it meets first. All but the frames and the time are measured on one counter. */
export interface StopRule {
  readonly errors: number;
  /** The half-width of the BER's 95% interval, over the BER. */
  readonly precision: number;
  /** A point always has a frame limit. */
  readonly maxFrames: number;
  readonly maxSeconds: number;
  /** A point whose BER is surely below this ends early, and those at higher SNRs are skipped. */
  readonly floor: number;
  /** Whether to use importance sampling or annealing where that is cheaper. Such a point counts effective errors. */
  readonly rare: boolean;
}

export const STOP_REASONS = ["errors", "precision", "frames", "time", "floor", "skipped", "recording"] as const;
export type StopReason = (typeof STOP_REASONS)[number];

const DEFAULT_RULE: StopRule = {
  errors: 100,
  precision: 0,
  maxFrames: 10_000_000,
  maxSeconds: Infinity,
  floor: 0,
  rare: false,
};

/** Each layer overrides those before it, and one that asks for a precision drops the errors asked for before. */
export function mergeRules(...layers: readonly Partial<StopRule>[]): Partial<StopRule> {
  const rule: Partial<StopRule> = {};
  for (const layer of layers) {
    const given = Object.entries(layer).filter(
      ([name, value]) => Object.hasOwn(DEFAULT_RULE, name) && value !== undefined,
    );
    Object.assign(rule, layer.precision ? { errors: Infinity } : {}, Object.fromEntries(given));
  }
  return rule;
}

/** The caller's choices, over the graph's "stop", over the defaults. */
export function stopRuleOf(graph: Graph, given: Partial<StopRule>): StopRule {
  const finite = Object.entries(mergeRules(given)).filter(
    ([name, value]) => value !== Infinity || name === "maxFrames",
  );
  const [violation] = violationsOf(STOP_SCHEMA, Object.fromEntries(finite), "option");
  if (violation) fail(undefined, violation.message);
  const own = Object.fromEntries([...graph.document.stop].map(([name, node]) => [name, jsonOf(node)]));
  return mergeRules(DEFAULT_RULE, own, given) as StopRule;
}

/** A mean has no errors to count, so they set its precision: 1% for 100, and half of that for four times as many. */
export function ruleForMean(rule: StopRule): StopRule {
  return { ...rule, errors: Infinity, floor: 0, precision: rule.precision || 0.1 / Math.sqrt(rule.errors) };
}

/** `othersAreDone` says whether the counters with rules of their own have met them. */
export function stopReason(
  rule: StopRule,
  gauge: Gauge,
  frames: number,
  seconds: number,
  othersAreDone: () => boolean,
): StopReason | undefined {
  const reason =
    gauge.errors >= rule.errors ? "errors" : gauge.isPrecise(rule.precision) ? "precision" : undefined;
  if (reason && othersAreDone()) return reason;
  if (frames >= rule.maxFrames) return "frames";
  // The first point below the floor is still measured roughly, so that the crossing can be read off.
  if (gauge.isSurelyUnder(gauge.errors >= rule.errors / 4 ? rule.floor : rule.floor / 10)) return "floor";
  return frames > 0 && seconds >= rule.maxSeconds ? "time" : undefined;
}

/** About how many frames the point will take, if frames fail at the given rate. */
export function framesNeeded(
  { errors, precision, maxFrames, floor }: StopRule,
  frameErrorRate: number,
): number {
  const enoughErrors = Math.min(errors, 1.5 * (Z95 / precision) ** 2);
  return Math.min(maxFrames, enoughErrors / frameErrorRate, frameErrorRate > 0 ? Infinity : 40 / floor);
}
