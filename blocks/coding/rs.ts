import { ReedSolomon } from "../../math/codes/reed-solomon.js";
import { GaloisField } from "../../math/field/galois-field.js";
import { defineResource, param } from "../toolkit.js";
import { codeProperties, fieldParameters, sizeParameters } from "./parameters.js";

export const rsResource = defineResource({
  type: "rs",
  summary: "A Reed-Solomon code, full or shortened: parity first, then the message.",
  params: {
    ...fieldParameters,
    ...sizeParameters,
    firstRoot: param
      .integer("The generator's roots start at this power of α.", { minimum: 0, maximum: 65535 })
      .default(1),
    rootStep: param
      .integer("The roots are powers of α^rootStep instead, as in CCSDS.", { minimum: 1, maximum: 65535 })
      .default(1),
  },
  properties: codeProperties,
  create: ({ m, primitivePolynomial, n, k, firstRoot, rootStep }) =>
    new ReedSolomon(new GaloisField(m, primitivePolynomial), n, k, firstRoot, rootStep),
});
