import { Constellation, LabelingDiversity, psk, qam, SpatialModulation } from "../../index.js";

const table = (...points) => new Constellation(points.map(([re, im]) => ({ re, im })));

export const MODEMS = [
  ...[2, 4, 8, 16, 32, 64, 128, 256].map(qam),
  ...[2, 4, 8].map(psk),
  table([0, 0], [1, 0]),
  table([0, 3], [0, -1], [0, 1], [0, -3]),
  table([1, 2], [-3, 0.5], [0.2, -1], [2, 2]),
  new SpatialModulation(5, 2, qam(2)),
  new SpatialModulation(7, 2, qam(4)),
  new SpatialModulation(3, 2, qam(32)),
  new SpatialModulation(6, 3, psk(8), { dividePower: true }),
  new SpatialModulation(4, 2, qam(16), {
    combinations: [
      [3, 4],
      [2, 1],
    ],
  }),
  new SpatialModulation(8, 1, qam(4)),
  new LabelingDiversity(3, qam(16)),
  new LabelingDiversity(3, qam(64)),
  new LabelingDiversity(2, qam(16)),
  new LabelingDiversity(2, psk(8), [[0, 5, 2, 7, 4, 1, 6, 3]]),
  new LabelingDiversity(4, qam(2), []),
];
