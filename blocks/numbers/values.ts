// Blocks that take a number also take a flag, as 1 or 0.
import type { FrameBuffer } from "../../math/memory/workspace.js";
import type { Port } from "../../runtime/block/port.js";
import { port } from "../toolkit.js";

export const numberOrFlag = (description?: string): Port<"number" | "flag", "one"> =>
  port.oneOf(["number", "flag"], description);

/** Copies each frame's value into a column. */
export function readColumn(buffer: FrameBuffer, column: Float64Array, count: number): void {
  const [values, { pitch }] = [buffer.elements(), buffer.layout];
  for (let slot = 0; slot < count; slot++) column[slot] = values[slot * pitch];
}

/** `offset` is the place within a frame. */
export function writeColumn(column: Float64Array, buffer: FrameBuffer, count: number, offset = 0): void {
  const [values, { pitch }] = [buffer.elements(), buffer.layout];
  for (let slot = 0; slot < count; slot++) values[slot * pitch + offset] = column[slot];
}
