import { Bch, GaloisField, GeneralizedReedSolomon, Goppa, ReedSolomon } from "../../index.js";
import { irreduciblePolynomial } from "../../math/codes/goppa.js";

const allOf = (m) => [...Array(2 ** m).keys()];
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
  new ReedSolomon(GF(4), 15, 9, 3, 7),
  new Bch(GF(3), 7, { t: 1 }),
  new Bch(GF(4), 15, { k: 1 }),
  new Bch(GF(5), 24, { t: 3 }),
  new Bch(GF(10), 1023, { t: 12 }),
  new GeneralizedReedSolomon(GF(3), 8, 4),
  new GeneralizedReedSolomon(GF(3), 6, 3, [5, 0, 1, 7, 2, 4], [3, 1, 6, 6, 2, 7]),
  new GeneralizedReedSolomon(GF(4), 12, 5),
  new GeneralizedReedSolomon(GF(4), 12, 11),
  new GeneralizedReedSolomon(GF(6), 63, 50),
  new GeneralizedReedSolomon(GF(9), 300, 280),
  new Goppa(GF(3), allOf(3), [5, 1, 1]),
  new Goppa(GF(4), allOf(4), [12, 1, 1]),
  new Goppa(GF(4), allOf(4), [1, 1, 0, 1]),
  // z⁴ is not square-free, and z(z + 1) is reducible.
  new Goppa(GF(4), allOf(4).slice(1), [0, 0, 0, 0, 1]),
  new Goppa(GF(4), allOf(4).slice(2), [0, 1, 1]),
  new Goppa(GF(5), allOf(5), [2, 2, 0, 0, 1]),
  new Goppa(GF(9), allOf(9).slice(0, 381), irreduciblePolynomial(GF(9), 9)),
];
