// The papers' own counts of additions and multiplications. They describe the textbook algorithms, not linkflow's.
import type { DesignProblem } from "./problem.js";

/** Encoding every message once at the source, and once for every choice at the relay: n·(2k − 1) a word. */
export function searchOperations(
  { code1, code2 }: Pick<DesignProblem, "code1" | "code2">,
  messages: number,
  choices: number,
): number {
  return messages * (code1.n * (2 * code1.k - 1) + choices * code2.n * (2 * code2.k - 1));
}

/** 2q·(log2 q)² for the two words of one process. */
export function decodingOperations(m: number): number {
  return 2 * 2 ** m * m ** 2;
}

/** ML detection of one antenna's M points: 3·Nr + 2M − 1 a channel use. */
export function detectionOperations(uses: number, receivers: number, order: number): number {
  return uses * (3 * receivers + 2 * order - 1);
}

/** GSM and SM detection: 2^l·(3·Nr + M − 1) + M + Nr·(Nu − 1) a channel use, with l antenna bits. */
export function spatialDetectionOperations(
  uses: number,
  receivers: number,
  order: number,
  antennaBits: number,
  active: number,
): number {
  return uses * (2 ** antennaBits * (3 * receivers + order - 1) + order + receivers * (active - 1));
}
