import type { Complex } from "../modem/modem.js";

type Rows = readonly { readonly re: ArrayLike<number>; readonly im: ArrayLike<number> }[];

/** One channel use as a single antenna would see it: sample = Σ gains·x + noise, of unchanged variance. */
export interface ScalarReception {
  readonly sample: Complex;
  readonly gains: Complex[];
}

/** One receive antenna is taken as it is. Several, hearing one sender, are combined by maximal ratio. */
export function scalarReception({ y, h }: { y: Rows; h: readonly Rows[] }, use: number): ScalarReception {
  const at = ({ re, im }: Rows[number]): Complex => ({ re: re[use], im: im[use] });
  if (y.length === 1) return { sample: at(y[0]), gains: h[0].map(at) };
  let [re, im, energy] = [0, 0, 0];
  for (let receiver = 0; receiver < y.length; receiver++) {
    const [sample, gain] = [at(y[receiver]), at(h[receiver][0])];
    re += gain.re * sample.re + gain.im * sample.im;
    im += gain.re * sample.im - gain.im * sample.re;
    energy += gain.re ** 2 + gain.im ** 2;
  }
  const norm = Math.sqrt(energy);
  return { sample: { re: re / norm || 0, im: im / norm || 0 }, gains: [{ re: norm, im: 0 }] };
}
