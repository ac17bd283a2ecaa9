import type { Code } from "../codes/code.js";
import type { Modem } from "../modem/modem.js";
import { sum } from "../sequences.js";
import { binomialTerms } from "./integrals.js";
import { pairwiseError, singleLabelClasses } from "./union-bound.js";

/** The chance of more than t errors among n independent symbols. */
export function binomialTail(n: number, t: number, p: number): number {
  return sum(binomialTerms(n, p).slice(t + 1));
}

/** The share of symbols left wrong, if a word with more than t errors keeps them: (1/n)·Σ j·P(j), j > t. */
export function residualRate(n: number, t: number, p: number): number {
  return sum(binomialTerms(n, p).map((probability, j) => (j > t ? j * probability : 0))) / n;
}

/** More than t errors, one of them among the k symbols that a failed decoder reads: the message is then surely wrong. */
export function certainLoss({ n, k, t }: Code, p: number): number {
  return Math.max(0, binomialTail(n, t, p) - (1 - p) ** k * binomialTail(n - k, t, p));
}

/**
 * Equations 35 to 39 of the Goppa paper: each link's bit error rate p, through a decoder of the joint code.
 * Mended: the sums count wrong bits, so they are divided by n1 + n2.
 */
export function goppaPaperBer(links: readonly { n: number; ber: number }[], jointDistance: number): number {
  const length = sum(links.map(({ n }) => n));
  return sum(
    links.map(
      ({ n, ber }) =>
        (n / length) * residualRate(length, Math.floor((jointDistance - 1) / 2), Math.min(0.5, ber)),
    ),
  );
}

/**
 * Equations 11 to 15 of the labeling-diversity paper: one wrong label in a block, the links' pairwise errors
 * multiplied, and t errors corrected. Mended: the pairwise error is the exact integral, and the sum is divided by n.
 */
export function labelingPaperBer(
  modem: Modem,
  links: readonly { n0: number; receivers: number }[],
  { n, t }: Code,
): number {
  const jointError = (distances: readonly number[]): number =>
    links.reduce((product, { n0, receivers }) => product * pairwiseError(distances, n0, receivers), 1);
  const ser = sum(singleLabelClasses(modem).map(({ labels, distances }) => labels * jointError(distances)));
  return residualRate(n, t, Math.min(1, ser)) / modem.bitsPerLabel;
}
