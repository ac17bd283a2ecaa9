import { Code } from "../../math/codes/code.js";
import { NetworkCode } from "../../math/codes/network-code.js";
import { CoefficientProblem } from "../../math/design/coefficient-problem.js";
import { GaloisField } from "../../math/field/galois-field.js";
import { choiceSeedParameter, searched, searchParameter } from "../cooperation/choice.js";
import { defineResource, param, SettingError } from "../toolkit.js";
import { fieldParameters } from "./parameters.js";

export const networkCodeResource = defineResource({
  type: "network-code",
  summary: "The coefficients of a linear combination of words, w = Σ a_i·x_i.",
  params: {
    ...fieldParameters,
    coefficients: param.either(
      param.list(param.element("a1, a2, ..., the last not zero; or a search's choice of two.")),
      searchParameter,
    ),
    codes: param
      .list(param.resource("For a search: the codes of the two words.", Code, "code"), 2, 2)
      .optional(),
    seed: choiceSeedParameter,
  },
  properties: { m: "Bits in a symbol.", last: "The last coefficient." },
  create: ({ m, primitivePolynomial, coefficients, codes, seed }) => {
    const field = new GaloisField(m, primitivePolynomial);
    if (typeof coefficients !== "string") return new NetworkCode(field, coefficients);
    if (codes?.length !== 2)
      throw new SettingError(
        "coefficients",
        `a ${coefficients} choice depends on the two codes; give them as "codes"`,
      );
    return new NetworkCode(field, searched(new CoefficientProblem(codes[0], codes[1]), coefficients, seed));
  },
});
