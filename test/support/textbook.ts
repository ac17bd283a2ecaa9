// Slow, plain versions of what the kernels compute. They share no code with the product.
import erfc from "@stdlib/math-base-special-erfc";
import { exactLlr } from "./closed-forms.js";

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

/** A shift register. Polynomials are in octal digits, and their leftmost bit taps the newest input. */
export function convolve(message, { generators, feedback, terminated = true, puncturing }) {
  const binary = (octal) => Number.parseInt(String(octal), 8).toString(2);
  const length = Math.max(...[...generators, feedback ?? 1].map((octal) => binary(octal).length));
  const tap = (octal, bits) =>
    [...binary(octal).padStart(length, "0")].reduce((total, on, i) => total ^ (on & bits[i]), 0);
  let delays = Array(length - 1).fill(0);
  return Array.from({ length: message.length + (terminated ? length - 1 : 0) }).flatMap((_, step) => {
    const fedBack = feedback ? tap(feedback, [0, ...delays]) : 0;
    const register = [step < message.length ? message[step] ^ fedBack : 0, ...delays];
    delays = register.slice(0, -1);
    return generators.flatMap((generator, i) =>
      puncturing?.[i][step % puncturing[i].length] === 0 ? [] : tap(generator, register),
    );
  });
}

/** The likeliest message, and the a-posteriori LLRs of the message and the codeword, by trying every message. */
export function posteriorsOf(encode, llrs, prior) {
  const messages = [...allWords(2, prior.length)];
  const words = messages.map(encode);
  const cost = (bits, values) => bits.reduce((total, bit, i) => total + bit * values[i], 0);
  const logs = words.map((word, i) => -cost(word, llrs) - cost(messages[i], prior));
  const llrsOf = (all) => all[0].map((_, bit) => exactLlr(logs, (i) => all[i][bit]));
  return {
    likeliest: messages[logs.indexOf(Math.max(...logs))],
    message: llrsOf(messages),
    word: llrsOf(words),
  };
}
