// Slow, plain versions of what the kernels compute. They share no code with the product.
import erfc from "@stdlib/math-base-special-erfc";

/** Shift-and-add multiplication modulo the field's polynomial. */
export function multiply({ m, primitivePolynomial }, a, b) {
  let product = 0;
  for (let i = m - 1; i >= 0; i--) {
    product <<= 1;
    if (product >> m) product ^= primitivePolynomial;
    if ((b >> i) & 1) product ^= a;
  }
  return product;
}

export const evaluate = (field, polynomial, x) =>
  [...polynomial].reduceRight((value, c) => multiply(field, value, x) ^ c, 0);

export const hammingDistance = (a, b) => [...a].filter((symbol, i) => symbol !== b[i]).length;

export const bitsOf = (word, m) =>
  [...word].flatMap((symbol) => Array.from({ length: m }, (_, i) => (symbol >> i) & 1));

/** Every word of `length` symbols below `size`. */
export function* allWords(size, length) {
  for (let index = 0; index < size ** length; index++) {
    yield Array.from({ length }, (_, i) => Math.floor(index / size ** i) % size);
  }
}

export const gaussianTail = (x) => erfc(x / Math.SQRT2) / 2;

/** ‖y − Hx‖² summed over the slots that start at `use`; `slots[k][antenna]` is x. */
export function distanceOf({ y, h }, use, slots) {
  let distance = 0;
  slots.forEach((x, slot) => {
    const at = use + slot;
    y.forEach((sample, receiver) => {
      let [re, im] = [sample.re[at], sample.im[at]];
      h[receiver].forEach((gain, antenna) => {
        re -= gain.re[at] * x[antenna].re - gain.im[at] * x[antenna].im;
        im -= gain.re[at] * x[antenna].im + gain.im[at] * x[antenna].re;
      });
      distance += re * re + im * im;
    });
  });
  return distance;
}
