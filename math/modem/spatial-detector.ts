import type { FrameBuffer } from "../memory/workspace.js";
import type { Complex, Detector, DetectorOptions } from "./modem.js";

/** Detects a point sent from one of the antenna sets. Points and sets are indexed by their bits of the label. */
export function spatialDetector(
  points: readonly Complex[],
  sets: readonly (readonly number[])[],
  antennas: number,
  received: FrameBuffer,
  { receivers, isQuasiStatic = false }: DetectorOptions,
): Detector {
  const { workspace } = received;
  const { kernels } = workspace;
  const coordinates = workspace.floats(points.flatMap(({ re, im }) => [re, im]));
  const { columns, rows, spacing, labels } = gridOf(points);
  const constellation = kernels.newConstellation(
    points.length,
    coordinates,
    workspace.symbols(labels),
    columns,
    rows,
    spacing,
  );
  const detector = kernels.newSpatialDetector(
    constellation,
    workspace.integers(sets.flat()),
    Math.log2(sets.length),
    sets[0].length,
    receivers,
    antennas,
    isQuasiStatic,
    received.layout.length,
  );
  const scratch = points.length === 2 ? kernels.allocate(4 * received.layout.pitch) : 0;
  return {
    decide:
      (labels) =>
      ({ count }) => {
        if (antennas > 1) kernels.detectSpatial(detector, received.pointer, labels.pointer, count);
        else if (scratch)
          kernels.binaryDecisions(received.pointer, receivers, coordinates, scratch, labels.pointer, count);
        else kernels.detectPoints(constellation, received.pointer, receivers, labels.pointer, count);
      },
    measure:
      (distances) =>
      ({ count }) =>
        kernels.measureSpatial(detector, received.pointer, distances.pointer, count),
  };
}

interface Grid {
  readonly columns: number;
  readonly rows: number;
  readonly spacing: number;
  /** The label in each cell, column by column from the lower left. */
  readonly labels: readonly number[];
}

/** The centred rectangular grid that the points fill, or a square one but for its corners. It has no cells if there is none. */
function gridOf(points: readonly Complex[]): Grid {
  const [across, up] = (["re", "im"] as const).map((axis) =>
    [...new Set(points.map((point) => point[axis]))].sort((a, b) => a - b),
  );
  const [columns, rows] = [across.length, up.length];
  const spacing = columns > 1 ? across[1] - across[0] : up[1] - up[0];
  const isEven = (levels: readonly number[]): boolean =>
    levels.every((level, i) => Math.abs(level - spacing * (i - (levels.length - 1) / 2)) < 1e-9);
  const isCross =
    columns === rows &&
    columns * rows === points.length + 4 &&
    points.every(({ re, im }) => Math.min(Math.abs(re), Math.abs(im)) < across[columns - 1] - spacing / 2);
  if (!isEven(across) || !isEven(up) || !(isCross || columns * rows === points.length))
    return { columns: 0, rows: 0, spacing: 1, labels: [] };
  const labels = new Array<number>(columns * rows).fill(0);
  for (const [label, { re, im }] of points.entries())
    labels[across.indexOf(re) * rows + up.indexOf(im)] = label;
  return { columns, rows, spacing, labels };
}
