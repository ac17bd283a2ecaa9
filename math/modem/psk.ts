import { range } from "../sequences.js";
import { bitsOfOrder, Constellation } from "./constellation.js";
import { grayRank } from "./gray.js";

/** Gray labels run anticlockwise from −1, so that order 2 is the same BPSK as QAM's: 0 → −1, 1 → +1. */
export function psk(order: number): Constellation {
  const angles = range(0, 2 ** bitsOfOrder(order)).map((i) => (2 * Math.PI * grayRank(i)) / order);
  const points = angles.map((angle) => ({ re: -Math.cos(angle), im: order === 2 ? 0 : -Math.sin(angle) }));
  return new Constellation(points, order === 2 ? "BPSK" : `${order}-PSK`);
}
