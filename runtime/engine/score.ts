import type { ErrorsShape, StatisticShape } from "../block/shapes.js";
import type { Counter } from "../graph/plan.js";
import type { PortBatch } from "./block-operator.js";

/** What a frame adds to a counter: its wrong bits, its flag or its value. */
export function valueIn({ buffer }: PortBatch, slot: number): number {
  return buffer.elements()[slot * buffer.layout.pitch];
}

/**
 * How much a frame with that value matters, from 0 to 1. For errors it is √(wrong bits/bits). The root serves both the
 * BER, which goes by the wrong bits, and the FER, which does not.
 */
export function scoreOf({ shape }: Pick<Counter, "shape">, value: number): number {
  return shape.kind === "errors" ? Math.sqrt(value / shape.bits) : Math.min(1, Math.abs(value));
}

/** False for a counter of errors or of a rate. */
export const isMean = (shape: Pick<ErrorsShape, "bits"> | Pick<StatisticShape, "name">): boolean =>
  "name" in shape && shape.name.form !== "rate";
