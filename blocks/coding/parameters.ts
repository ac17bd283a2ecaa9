import { Code } from "../../math/codes/code.js";
import { NetworkCode } from "../../math/codes/network-code.js";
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
