import { Bch } from "../../math/codes/bch.js";
import { GaloisField } from "../../math/field/galois-field.js";
import { defineResource, param, SettingError } from "../toolkit.js";
import { codeProperties, fieldParameters } from "./parameters.js";

const n = param.integer("Bits in a codeword: 2^m − 1, or fewer for a shortened code.", {
  minimum: 3,
  maximum: 65535,
});
const k = param.integer("Bits in a message.", { minimum: 1 }).optional();
const leastDegree = (length: number): number => Math.ceil(Math.log2(length + 1));

export const bchResource = defineResource({
  type: "bch",
  since: "0.4.0",
  summary: "A narrow-sense binary BCH code, full or shortened: parity first, then the message.",
  params: {
    n,
    k,
    t: param.integer("In place of k: the errors that it must correct.", { minimum: 1 }).optional(),
    m: param
      .integer("The roots lie in GF(2^m); by default the least field that n fits in.", {
        minimum: 2,
        maximum: 16,
      })
      .optional(),
    primitivePolynomial: fieldParameters.primitivePolynomial,
  },
  properties: codeProperties,
  create: ({ n, k, t, m = leastDegree(n), primitivePolynomial }) => {
    if (!k && !t) throw new SettingError("k", 'its size is missing; give "k", or the errors to correct as "t"');
    return new Bch(new GaloisField(m, primitivePolynomial), n, { k, t });
  },
});

export const hammingResource = defineResource({
  type: "hamming",
  since: "0.4.0",
  summary: "A Hamming code: the BCH code that corrects one error.",
  params: { n, k },
  properties: codeProperties,
  create: ({ n, k }) => {
    const code = new Bch(new GaloisField(leastDegree(n)), n, { t: 1 });
    if (k && k !== code.k)
      throw new SettingError(
        "k",
        `a Hamming code of ${n} bits has k = ${code.k}, not ${k}; use that, or leave k out`,
      );
    return code;
  },
});
