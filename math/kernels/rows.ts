import { add, mul, splat } from "./lanes";
import { Frames } from "./memory";

/** Complex rows of `output` = gain·(rows of `input`), added to what is there when `accumulate` is set. */
export function scaleRows(
  input: Frames, from: i32, output: Frames, to: i32, rows: i32, gain: f32, accumulate: bool, count: i32,
): void {
  const floats = 2 * rows * input.pitch, keep = i32x4.splat(accumulate ? -1 : 0);
  for (let frame = 0; frame < count; frame++) {
    const source = input.complexRow(frame, from), target = output.complexRow(frame, to);
    for (let i = 0; i < floats; i += 4) target.setVector(i, add(v128.and(target.vector(i), keep), mul(splat(gain), source.vector(i))));
  }
}
