import { Code } from "../../math/codes/code.js";
import { NetworkCode } from "../../math/codes/network-code.js";
import { RateMatchedCode } from "../../math/codes/rate-matched-code.js";
import { param } from "../toolkit.js";

export const codeParameter = param.resource("The code.", Code, "code");
export const networkCodeParameter = param.resource("The coefficients.", NetworkCode, "network-code");

export const fieldParameters = {
  m: param.integer("The field is GF(2^m).", { minimum: 1, maximum: 16 }),
  primitivePolynomial: param
    .integer("Defines the field, in place of the usual one; bit i is the coefficient of x^i.", { minimum: 2 })
    .optional(),
};

export const sizeParameters = {
  n: param.integer("Symbols in a codeword.", { minimum: 1 }),
  k: param.integer("Symbols in a message.", { minimum: 1 }),
};

export const codeProperties = {
  m: "Bits in a code symbol.",
  n: "Symbols in a codeword.",
  k: "Symbols in a message.",
  distance: "The minimum distance that the construction guarantees.",
  t: "The errors that the hard decoder corrects.",
  rate: "k / n.",
};

const decodable = new WeakMap<Code, boolean>();

/** A warning for a punctured code that fails even without noise. */
export function unlessDecodable(code: Code, mend: string): string[] {
  if (!(code instanceof RateMatchedCode)) return [];
  if (!decodable.has(code)) decodable.set(code, !code.decode(new Uint16Array(code.n)).failed);
  return decodable.get(code)
    ? []
    : [`even without noise, its decoder cannot find the bits that are not sent; ${mend}`];
}

export const listParameters = {
  list: param
    .integer("Paths kept; 1 is plain successive cancellation.", { minimum: 1, maximum: 4096 })
    .default(1),
  adaptive: param
    .boolean(
      "Whether the list grows from one path only while the CRC fails, which is faster. By default it does with 16 CRC bits or more.",
    )
    .optional()
    .usedOnly("with a list and a CRC", ({ list, crcBits }) => list !== 1 && crcBits !== 0),
};
