/** What is kept of some values: enough for their mean, their variance and the shape of both tails. Samples add. */
export interface Sample {
  sum: number;
  squares: number;
  /** Each from the most extreme inwards. */
  readonly largest: number[];
  readonly least: number[];
}

const EXTREMES_KEPT = 100;

export const emptySample = (): Sample => ({ sum: 0, squares: 0, largest: [], least: [] });

/** Adds values[start], values[start + step], ... up to `end`. */
export function addValues(
  sample: Sample,
  values: ArrayLike<number>,
  start: number,
  step: number,
  end: number,
): void {
  let { sum, squares } = sample;
  let [high, low] = [
    sample.largest[EXTREMES_KEPT - 1] ?? -Infinity,
    sample.least[EXTREMES_KEPT - 1] ?? Infinity,
  ];
  for (let i = start; i < end; i += step) {
    const value = values[i];
    sum += value;
    squares += value * value;
    if (value > high) high = keep(sample.largest, value, 1);
    if (value < low) low = keep(sample.least, value, -1);
  }
  Object.assign(sample, { sum, squares });
}

/** Returns what the next value must pass to be kept. */
function keep(extremes: number[], value: number, sign: 1 | -1): number {
  let place = Math.min(extremes.length, EXTREMES_KEPT - 1);
  for (; place > 0 && sign * value > sign * extremes[place - 1]; place--) extremes[place] = extremes[place - 1];
  extremes[place] = value;
  return extremes[EXTREMES_KEPT - 1] ?? -sign * Infinity;
}

export function addSamples(a: Sample, b: Sample): Sample {
  return {
    sum: a.sum + b.sum,
    squares: a.squares + b.squares,
    largest: [...a.largest, ...b.largest].sort((x, y) => y - x).slice(0, EXTREMES_KEPT),
    least: [...a.least, ...b.least].sort((x, y) => x - y).slice(0, EXTREMES_KEPT),
  };
}
