/** What a run says of one SNR. */
export interface Probe {
  readonly x: number;
  /** How far it is short of the target, on the curve's own scale: above 0 at too low an SNR. */
  readonly excess: number;
  /** True once it has run to the full stop rule. */
  readonly isFine: boolean;
}

export type Step = { readonly x: number; readonly isFine: boolean }[] | "bracketed" | "always" | "never";

/** No search goes further than this from its start, in dB. */
const REACH = 48;
const [USUAL_GAP, LEAST_GAP] = [1, 1 / 16];
/** Two points that differ by more decades than this are too far apart to draw a line between. */
const STEEPEST = 1.3;

/**
 * The next points to run, on whole dB where the curve allows. Rough points walk outwards in growing steps until they
 * pass the target, and close in on it. Then the two either side are run in full, and the search goes on from those.
 */
export function nextStep(probes: readonly Probe[], start: number): Step {
  if (probes.length === 0) return [{ x: start, isFine: false }];
  const sorted = probes.toSorted((a, b) => a.x - b.x);
  const at = sorted.findLastIndex(({ excess }) => excess > 0);
  const [short, past] = [sorted[at], sorted[at + 1]];
  if (!short || !past) {
    const [end, direction] = short ? [short, 1] : [past, -1];
    const distance = Math.abs(end.x - start);
    if (distance >= REACH) return short ? "never" : "always";
    const stride = end.isFine || Math.abs(end.excess) < 0.4 ? USUAL_GAP : 2;
    return [{ x: end.x + direction * Math.min(REACH - distance, Math.max(stride, distance)), isFine: false }];
  }
  const [gap, drop] = [past.x - short.x, short.excess - past.excess];
  if (gap > USUAL_GAP) {
    const share = Number.isFinite(drop) ? Math.min(0.8, Math.max(0.2, short.excess / drop)) : 0.5;
    return [{ x: short.x + Math.min(gap - 1, Math.max(1, Math.round(share * gap))), isFine: false }];
  }
  const isFine = short.isFine && past.isFine;
  if (gap > LEAST_GAP && drop > STEEPEST && (isFine || short.excess > STEEPEST / 2))
    return [{ x: short.x + gap / 2, isFine: false }];
  return isFine
    ? "bracketed"
    : [short, past].flatMap(({ x, isFine: done }) => (done ? [] : { x, isFine: true }));
}
