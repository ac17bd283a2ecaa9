import { GeneralizedReedSolomon } from "../../math/codes/generalized-reed-solomon.js";
import { GaloisField } from "../../math/field/galois-field.js";
import { defineResource, param } from "../toolkit.js";
import { codeProperties, fieldParameters, sizeParameters } from "./parameters.js";

export const grsResource = defineResource({
  type: "grs",
  summary: "A generalized Reed-Solomon code, not systematic: c_j = v_j·f(a_j).",
  params: {
    ...fieldParameters,
    ...sizeParameters,
    points: param.list(param.element("The n distinct points a_j; by default 1, α, α², ...")).optional(),
    multipliers: param.list(param.element("The n non-zero multipliers v_j; by default ones.")).optional(),
  },
  properties: codeProperties,
  create: ({ m, primitivePolynomial, n, k, points, multipliers }) => {
    const field = new GaloisField(m, primitivePolynomial);
    return new GeneralizedReedSolomon(
      field,
      n,
      k,
      points && field.elements(points, "points"),
      multipliers && field.elements(multipliers, "multipliers"),
    );
  },
});
