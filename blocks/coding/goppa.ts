import { Goppa, irreduciblePolynomial } from "../../math/codes/goppa.js";
import { GaloisField } from "../../math/field/galois-field.js";
import { range } from "../../math/sequences.js";
import { defineResource, param, SettingError } from "../toolkit.js";
import { codeProperties, fieldParameters } from "./parameters.js";

export const goppaResource = defineResource({
  type: "goppa",
  summary: "A binary Goppa code: parity first, then the message. Its support lies in GF(2^m).",
  params: {
    ...fieldParameters,
    goppaPolynomial: param.either(
      param.list(
        param.element("G's coefficients from z⁰ up; or a degree, for which an irreducible G is found."),
      ),
      param.integer("", { minimum: 2, maximum: 256 }),
    ),
    support: param
      .list(param.element("Distinct elements, none a root of G; by default 0, 1, α, α², ..."))
      .optional(),
    n: param.integer("Keeps the first n elements of the support.", { minimum: 1 }).optional(),
  },
  properties: codeProperties,
  create: ({ m, primitivePolynomial, goppaPolynomial, support, n }) => {
    const field = new GaloisField(m, primitivePolynomial);
    const elements = support
      ? field.elements(support, "support")
      : [0, ...range(0, field.period).map((i) => field.alpha(i))];
    if (n && n > elements.length)
      throw new SettingError("n", `the support has only ${elements.length} elements; lower n or raise m`);
    const polynomial =
      typeof goppaPolynomial === "number"
        ? irreduciblePolynomial(field, goppaPolynomial)
        : field.elements(goppaPolynomial, "goppaPolynomial");
    return new Goppa(field, elements.slice(0, n), polynomial);
  },
});
