import { GaloisField, ReedSolomon } from "../../index.js";

const GF = (m) => new GaloisField(m);

/** Codes with bounded-distance decoders. */
export const ALGEBRAIC_CODES = [
  new ReedSolomon(GF(2), 3, 1),
  new ReedSolomon(GF(3), 7, 2),
  new ReedSolomon(GF(3), 6, 3, 0),
  new ReedSolomon(GF(3), 4, 4),
  new ReedSolomon(GF(4), 15, 3),
  new ReedSolomon(GF(4), 15, 9, 2),
  new ReedSolomon(new GaloisField(4, 0b11001), 15, 12),
  new ReedSolomon(GF(5), 31, 8),
  new ReedSolomon(GF(6), 63, 28),
  new ReedSolomon(GF(7), 100, 67),
  new ReedSolomon(GF(8), 255, 223),
  new ReedSolomon(GF(10), 560, 514),
  new ReedSolomon(GF(16), 1100, 1030),
];
