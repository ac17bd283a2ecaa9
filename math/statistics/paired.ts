import { sum } from "../sequences.js";

/** A point's errors, frame by frame as far as they are known. */
export interface FrameErrors {
  readonly frames: number;
  /** Σe and Σe² over all of them. */
  readonly sum: number;
  readonly squares: number;
  /** Every failure among the first so many frames is listed. */
  readonly known: number;
  readonly errors: ReadonlyMap<number, number>;
}

/** The first frames alone, if all their failures are known. */
export function firstFrames(all: FrameErrors, frames: number): FrameErrors {
  if (frames >= all.frames || frames > all.known) return all;
  const errors = new Map([...all.errors].filter(([frame]) => frame < frames));
  return {
    frames,
    known: frames,
    errors,
    sum: sum(errors.values()),
    squares: sum([...errors.values()].map((e) => e * e)),
  };
}

/** Of ln(Σe). */
const varianceOf = ({ frames, sum, squares }: FrameErrors): number =>
  Math.max(0, squares / sum ** 2 - 1 / frames);

/** Of the two ln(Σe): the correlation on the frames known to both, less for the frames that only one has run. */
function covarianceOf(a: FrameErrors, b: FrameErrors): number {
  if (a === b) return varianceOf(a);
  const shared = Math.min(a.known, b.known);
  const [x, y] = [a, b].map((own) => firstFrames(own, shared));
  const products = sum([...x.errors].map(([frame, errors]) => errors * (y.errors.get(frame) ?? 0)));
  const correlation = (products / (x.sum * y.sum) - 1 / shared) / Math.sqrt(varianceOf(x) * varianceOf(y)) || 0;
  return (
    correlation *
    Math.sqrt((varianceOf(a) * varianceOf(b) * Math.min(a.frames, b.frames)) / Math.max(a.frames, b.frames))
  );
}

/** The variance of Σ factor·ln(Σe) over points that ran the same frames. */
export function varianceOfSum(terms: readonly (readonly [factor: number, point: FrameErrors])[]): number {
  return Math.max(
    0,
    sum(terms.flatMap(([own, a]) => terms.map(([other, b]) => own * other * covarianceOf(a, b)))),
  );
}
