// LLRs that need no table of every label's metric.
import { type BatchWork, type FrameBuffer, inSequence } from "../memory/workspace.js";
import { range } from "../sequences.js";
import type { Complex } from "./modem.js";

/** Works for two points, and where each bit of a label moves the point along one axis only, as in square QAM. */
export function directLlrs(
  points: readonly Complex[],
  received: FrameBuffer,
  receivers: number,
  n0: number,
  llrs: FrameBuffer,
): BatchWork | undefined {
  const { workspace } = received;
  const { kernels } = workspace;
  if (points.length === 2) {
    const table = workspace.floats(points.flatMap(({ re, im }) => [re, im]));
    return ({ count }) => kernels.binaryLlrs(received.pointer, receivers, table, n0, llrs.pointer, count);
  }
  const labelBits = Math.log2(points.length);
  const axes = (["re", "im"] as const).map((axis) => ({
    axis,
    places: range(0, labelBits).filter((bit) =>
      points.some((point, label) => point[axis] !== points[label ^ (1 << bit)][axis]),
    ),
  }));
  // Padding in the last label is known to be zero, which only the table allows for.
  const isPadded = llrs.layout.length !== labelBits * received.layout.length;
  if (isPadded || axes[0].places.length + axes[1].places.length > labelBits) return undefined;
  return inSequence(
    ...axes.map(({ axis, places }): BatchWork => {
      const labelOf = (value: number): number =>
        places.reduce((label, place, i) => label | (((value >> i) & 1) << place), 0);
      const levels = range(0, 2 ** places.length).map((value) => points[labelOf(value)][axis]);
      const [table, at, costs] = [
        workspace.floats(levels),
        workspace.integers(places),
        kernels.allocate(16 * (levels.length + 1)),
      ];
      return ({ count }) =>
        kernels.axisLlrs(
          received.pointer,
          receivers,
          axis === "im",
          table,
          at,
          places.length,
          labelBits,
          n0,
          costs,
          llrs.pointer,
          count,
        );
    }),
  );
}
