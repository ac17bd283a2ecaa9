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

/** The mean of |a − b|² over the elements of some complex rows, the last ones of each frame. */
export function measureSquaredError(a: Frames, b: Frames, rows: i32, output: Frames, count: i32): void {
  for (let frame = 0; frame < count; frame++) {
    let total = 0.0;
    for (let row = 1; row <= 2 * rows; row++) {
      const x = a.row(frame, a.rows - row), y = b.row(frame, b.rows - row);
      for (let i = 0; i < a.length; i++) total += <f64>(x[i] - y[i]) * (x[i] - y[i]);
    }
    output.setNumber(frame, total / rows / a.length);
  }
}
