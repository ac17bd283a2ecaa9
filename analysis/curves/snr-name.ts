import type { SnrConvention } from "../../runtime/block/shapes.js";

/** The name of the channels' SNR, or undefined for a graph with no such channel. */
export function snrName(conventions: readonly SnrConvention[]): string | undefined {
  if (new Set(conventions).size > 1) return "SNR, measured differently by curve or link";
  return {
    symbol: "SNR per symbol",
    bit: "SNR per bit, Eb/N0",
    "total-bit": "Total Eb/N0 of all transmissions",
  }[conventions[0]];
}
