// The textbook's results for Rayleigh fading. They share no code with the product.

export const ratioOf = (decibels) => 10 ** (decibels / 10);
const factorial = (k) => (k > 0 ? k * factorial(k - 1) : 1);
const sumBelow = (count, term) => Array.from({ length: count }, (_, k) => term(k)).reduce((a, b) => a + b, 0);

/** The chance that a sum of L unit exponentials is under x. */
export const gammaBelow = (L, x) => 1 - Math.exp(-x) * sumBelow(L, (k) => x ** k / factorial(k));

/** The BER of BPSK on L branches of mean SNR g. */
export function bpskOnBranches(L, g) {
  const mu = Math.sqrt(g / (1 + g));
  const ways = (k) => factorial(L - 1 + k) / (factorial(k) * factorial(L - 1));
  return ((1 - mu) / 2) ** L * sumBelow(L, (k) => ways(k) * ((1 + mu) / 2) ** k);
}

/** By the midpoint rule. */
export const integral = (f, from, to, steps = 600) =>
  (sumBelow(steps, (i) => f(from + ((i + 0.5) * (to - from)) / steps)) * (to - from)) / steps;

/** P(a·b/(a + b + 1) < t) for an exponential b of mean g, and an a of the given density. */
export function amplifiedBelow(t, g, density = (a) => Math.exp(-a / g) / g) {
  const above = (u) => density(t + Math.exp(u)) * Math.exp(u - (t * (t + Math.exp(u) + 1)) / Math.exp(u) / g);
  return 1 - integral(above, -25, Math.log(60 * g));
}

/** ln Σ e^x */
export function logSum(terms) {
  const largest = Math.max(...terms);
  return largest + Math.log(terms.reduce((total, term) => total + Math.exp(term - largest), 0));
}

/** ln P(0)/P(1) of a bit, from the log-probabilities of all cases and the bit's value in each. */
export const exactLlr = (logs, bitIn) =>
  logSum(logs.filter((_, i) => !bitIn(i))) - logSum(logs.filter((_, i) => bitIn(i)));
