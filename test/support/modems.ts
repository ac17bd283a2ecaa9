import { Constellation, psk, qam } from "../../index.js";

const table = (...points) => new Constellation(points.map(([re, im]) => ({ re, im })));

export const MODEMS = [
  ...[2, 4, 8, 16, 32, 64, 128, 256].map(qam),
  ...[2, 4, 8].map(psk),
  table([0, 0], [1, 0]),
  table([0, 3], [0, -1], [0, 1], [0, -3]),
  table([1, 2], [-3, 0.5], [0.2, -1], [2, 2]),
];
