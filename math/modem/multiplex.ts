import type { BatchWork, FrameBuffer, Workspace } from "../memory/workspace.js";
import { type Complex, type Detector, type DetectorOptions, Modem } from "./modem.js";

/** Every antenna sends a label of its own. `mappers[antenna][slot][label]` is the point that it sends in a slot. */
export class Multiplex extends Modem {
  readonly antennas: number;
  readonly order: number;
  readonly bitsPerLabel: number;
  readonly energyPerBlock: number;
  override readonly labelsPerBlock: number;
  override readonly slots: number;

  constructor(readonly mappers: readonly (readonly (readonly Complex[])[])[]) {
    super();
    this.antennas = this.labelsPerBlock = mappers.length;
    this.slots = mappers[0].length;
    this.order = mappers[0][0].length;
    this.bitsPerLabel = Math.log2(this.order);
    this.energyPerBlock =
      mappers.flat(2).reduce((total, { re, im }) => total + re * re + im * im, 0) / this.order;
  }

  override transmit(labels: readonly number[]): Complex[][] {
    return this.mappers[0].map((_, slot) => this.mappers.map((own, antenna) => own[slot][labels[antenna]]));
  }

  override mapper(labels: FrameBuffer, signal: FrameBuffer): BatchWork {
    const { workspace } = labels;
    const points = this.#load(workspace);
    return ({ count }) =>
      workspace.kernels.mapBlocks(points, this.slots, labels.pointer, signal.pointer, count);
  }

  override detector(
    received: FrameBuffer,
    { receivers, subset = this.order, clipLevel = Infinity }: DetectorOptions,
  ): Detector {
    const { workspace } = received;
    const { kernels } = workspace;
    const detector = this.sphereDetector(workspace, receivers, subset);
    return {
      decide:
        (labels) =>
        ({ count }) =>
          kernels.detectSphere(detector, received.pointer, labels.pointer, count),
      measure:
        (distances) =>
        ({ count }) =>
          kernels.measureSphere(detector, received.pointer, distances.pointer, clipLevel, count),
    };
  }

  /** The address of a kernels/sphere-detector.ts. */
  sphereDetector(workspace: Workspace, receivers: number, subset: number = this.order): number {
    return workspace.kernels.newSphereDetector(
      receivers,
      this.antennas,
      this.slots,
      this.order,
      subset,
      this.#load(workspace),
    );
  }

  #load(workspace: Workspace): number {
    const padding = this.order === 2 ? [0, 0] : [];
    const rows = (points: readonly Complex[]): number[] => [
      ...points.map(({ re }) => re),
      ...padding,
      ...points.map(({ im }) => im),
      ...padding,
    ];
    return workspace.shared(this, () => workspace.floats(this.mappers.flat().flatMap(rows)));
  }
}
