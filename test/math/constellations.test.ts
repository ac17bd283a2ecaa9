import { expect, test } from "vitest";
import { Constellation, psk, qam } from "../../index.js";

/** The point for bits in stream order, on the odd-integer grid. */
function gridPoint(constellation, bits, gridEnergy) {
  const { re, im } = constellation.points[Number.parseInt([...bits].reverse().join(""), 2)];
  return [re, im].map((value) => Number((value * Math.sqrt(gridEnergy)).toFixed(9)));
}

test("16-QAM is Table 1 of Zhao, Yang, Liu and Xu", () => {
  const table =
    "0000 -3 3,1000 3 3,0100 -1 3,0010 -3 -3,0001 -3 1,1100 1 3,0110 -1 -3,0011 -3 -1,1101 1 1,1010 3 -3,0101 -1 1,1110 1 -3,0111 -1 -1,1111 1 -1,1011 3 -1,1001 3 1";
  for (const [bits, ...point] of table.split(",").map((row) => row.split(" "))) {
    expect(gridPoint(qam(16), bits, 10)).toEqual(point.map(Number));
  }
});

test("BPSK, the 4×2 rectangle and the cross", () => {
  expect([gridPoint(qam(2), "0", 1), gridPoint(qam(2), "1", 1)]).toEqual([
    [-1, 0],
    [1, 0],
  ]);
  expect(psk(2).points.map(({ re }) => re)).toEqual([-1, 1]);
  expect(gridPoint(qam(8), "000", 6)).toEqual([-3, 1]);
  expect(["01111", "11001", "00000", "10011"].map((bits) => gridPoint(qam(32), bits, 20))).toEqual([
    [-3, -1],
    [1, 1],
    [-3, 5],
    [1, -5],
  ]);
});

test.each([qam(4), qam(8), qam(16), qam(64), qam(256), psk(4), psk(8), psk(32)].map((c) => [`${c}`, c]))(
  "nearest neighbours in %s differ in one bit",
  (_, { points }) => {
    const pairs = points.flatMap((a, i) =>
      points.slice(0, i).map((b, j) => ({ gap: Math.hypot(a.re - b.re, a.im - b.im), bits: i ^ j })),
    );
    const least = Math.min(...pairs.map(({ gap }) => gap));
    const neighbours = pairs.filter(({ gap }) => gap < least * 1.001);
    expect(neighbours.length).toBeGreaterThanOrEqual(points.length);
    expect(neighbours.every(({ bits }) => (bits & (bits - 1)) === 0)).toBe(true);
  },
);

test("a table needs a power of two of distinct points", () => {
  const table = (...values) => new Constellation(values.map((re) => ({ re, im: 0 })));
  expect(() => table(1, 2, 3)).toThrow("power of two");
  expect(() => table(1, 2, 3, 1)).toThrow("occurs twice");
});
