import { NetworkCode } from "../../math/codes/network-code.js";
import { GaloisField } from "../../math/field/galois-field.js";
import { defineResource, param } from "../toolkit.js";
import { fieldParameters } from "./parameters.js";

export const networkCodeResource = defineResource({
  type: "network-code",
  summary: "The coefficients of a linear combination of words, w = Σ a_i·x_i.",
  params: { ...fieldParameters, coefficients: param.list(param.element("a1, a2, ...; the last is not zero.")) },
  properties: { m: "Bits in a symbol." },
  create: ({ m, primitivePolynomial, coefficients }) =>
    new NetworkCode(new GaloisField(m, primitivePolynomial), coefficients),
});
