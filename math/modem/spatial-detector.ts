import type { FrameBuffer, Workspace } from "../memory/workspace.js";
import { range } from "../sequences.js";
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
  const constellation = loadPoints(workspace, points);
  const detector = kernels.newSpatialDetector(
    constellation,
    workspace.integers(sets.flat()),
    Math.log2(sets.length),
    sets[0].length,
    receivers,
    antennas,
    isQuasiStatic,
  );
  return {
    decide:
      (labels) =>
      ({ count }) =>
        antennas === 1
          ? kernels.detectPoints(constellation, received.pointer, receivers, labels.pointer, count)
          : kernels.detectSpatial(detector, received.pointer, labels.pointer, count),
    measure:
      (distances) =>
      ({ count }) =>
        kernels.measureSpatial(detector, received.pointer, distances.pointer, count),
  };
}

function loadPoints(workspace: Workspace, points: readonly Complex[]): number {
  const labels = range(0, points.length).sort(
    (a, b) => points[a].re - points[b].re || points[a].im - points[b].im,
  );
  const sorted = labels.map((label) => points[label]);
  const { columns, rows, spacing } = gridOf(sorted);
  const coordinates = workspace.floats(sorted.flatMap(({ re, im }) => [re, im]));
  return workspace.kernels.newConstellation(
    points.length,
    coordinates,
    workspace.symbols(labels),
    columns,
    rows,
    spacing,
  );
}

/** The centred rectangular grid that the sorted points fill; it has no columns if they fill none. */
function gridOf(sorted: readonly Complex[]): { columns: number; rows: number; spacing: number } {
  const rows = sorted.filter(({ re }) => re === sorted[0].re).length;
  const columns = sorted.length / rows;
  const spacing = Math.hypot(sorted[1].re - sorted[0].re, sorted[1].im - sorted[0].im);
  const level = (index: number, levels: number): number => spacing * (index - (levels - 1) / 2);
  const isOnGrid = ({ re, im }: Complex, i: number): boolean =>
    Math.hypot(re - level(Math.floor(i / rows), columns), im - level(i % rows, rows)) < 1e-9;
  return { columns: sorted.every(isOnGrid) ? columns : 0, rows, spacing };
}
