import { expect } from "vitest";

export const mean = (values) => values.reduce((total, value) => total + value, 0) / values.length;

/** Within four standard errors, the error being estimated from the samples. */
export function expectMean(samples, expected) {
  const average = mean(samples);
  const standardError = Math.sqrt(mean(samples.map((value) => (value - average) ** 2)) / samples.length);
  expect(Math.abs(average - expected)).toBeLessThanOrEqual(4 * standardError);
}

/** Within four binomial standard deviations. */
export function expectCount(count, trials, probability) {
  expect(Math.abs(count - trials * probability)).toBeLessThanOrEqual(
    4 * Math.sqrt(trials * probability * (1 - probability)),
  );
}

export const expectUncorrelated = (a, b) =>
  expectMean(
    a.map((value, i) => value * b[i]),
    0,
  );

/** The standard error of a point's BER, from the variance between frames. */
export function berStandardError({ frames, counters: { total } }) {
  const variance = total.squaredBitErrors / frames - (total.bitErrors / frames) ** 2;
  return Math.sqrt(variance / frames) / (total.bits / frames);
}

export function expectBer(point, expected, itsStandardError = 0) {
  expect(point.counters.total.frameErrors).toBeGreaterThan(30);
  expect(Math.abs(point.counters.total.ber - expected)).toBeLessThan(
    4 * Math.hypot(berStandardError(point), itsStandardError),
  );
}

/** A rate, mean or ratio within four standard errors. */
export function expectStatistic({ frames, counters }, name, expected, itsStandardError = 0) {
  const { mean: found, events, sums } = counters[name];
  const variance = sums
    ? (sums.numerator.squares - 2 * found * sums.products + found ** 2 * sums.denominator.squares) /
      sums.denominator.sum ** 2
    : (expected * (1 - expected)) / frames;
  if (!sums) expect(events).toBeGreaterThan(30);
  expect(Math.abs(found - expected), name).toBeLessThanOrEqual(
    4 * Math.sqrt(Math.max(0, variance) + itsStandardError ** 2) + 1e-9,
  );
}

/** Equal to single precision, with room for a kernel's series. */
export function expectAllClose(found, expected) {
  expect(found).toHaveLength(expected.length);
  for (const [i, value] of expected.entries())
    expect(Math.abs(found[i] - value), `${found[i]} for ${value} at ${i}`).toBeLessThan(
      1e-3 * (1 + Math.abs(value)),
    );
}
