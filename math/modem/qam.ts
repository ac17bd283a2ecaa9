import { range } from "../sequences.js";
import { bitsOfOrder, Constellation } from "./constellation.js";
import { grayRank } from "./gray.js";
import type { Complex } from "./modem.js";

/**
 * The first ⌈b/2⌉ bits are a Gray label for I, from most negative to most positive; the rest for Q, from most
 * positive to most negative. Order 2 is BPSK, 32 is the cross, and other odd b give rectangles.
 */
export function qam(order: number): Constellation {
  const rows = 2 ** Math.floor(bitsOfOrder(order) / 2);
  const columns = order / rows;
  const rectangle = range(0, order).map((i) => ({
    re: 2 * grayRank(Math.floor(i / rows)) - (columns - 1),
    im: rows - 1 - 2 * grayRank(i % rows),
  }));
  return new Constellation(
    order === 32 ? rectangle.map(foldIntoCross) : rectangle,
    order === 2 ? "BPSK" : `${order}-QAM`,
  );
}

/** Moves the outer columns of the 8×4 rectangle above and below it. */
function foldIntoCross({ re, im }: Complex): Complex {
  return Math.abs(re) === 7 ? { re: Math.sign(re) * Math.abs(im), im: 5 * Math.sign(im) } : { re, im };
}
