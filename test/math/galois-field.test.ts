import fc from "fast-check";
import { expect, test } from "vitest";
import { GaloisField } from "../../index.js";
import { multiply } from "../support/textbook.js";

test.each(Array.from({ length: 16 }, (_, i) => i + 1))(
  "GF(2^%i) multiplies as polynomials do, and divides back",
  (m) => {
    const field = new GaloisField(m);
    const property = fc.property(fc.nat(field.period), fc.nat(field.period), (a, b) => {
      expect(field.multiply(a, b)).toBe(multiply(field, a, b));
      if (b > 0) expect(field.divide(field.multiply(a, b), b)).toBe(a);
    });
    fc.assert(property, { seed: m });
  },
);

test("the default polynomials are the usual ones", () => {
  expect([3, 4, 5, 6, 8].map((m) => new GaloisField(m).primitivePolynomial)).toEqual([
    0b1011, 0b10011, 0b100101, 0b1000011, 0x11d,
  ]);
});

test("exactly the primitive polynomials of degree 4 are accepted", () => {
  const accepts = (polynomial) => {
    try {
      return new GaloisField(4, polynomial).size === 16;
    } catch (error) {
      expect(error.message).toContain("not a primitive polynomial");
      return false;
    }
  };
  expect(Array.from({ length: 64 }, (_, i) => i).filter(accepts)).toEqual([0b10011, 0b11001]);
});

test("elements are written as integers or as powers", () => {
  const field = new GaloisField(4);
  expect([12, "a^6", "a", "a^15", "a^-1"].map((written) => field.element(written))).toEqual([12, 12, 2, 1, 9]);
  expect(() => field.element(16)).toThrow("not in GF(16)");
  expect(() => field.element("b^2")).toThrow("not in GF(16)");
});
