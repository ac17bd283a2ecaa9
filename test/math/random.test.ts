import { describe, expect, test } from "vitest";
import { Workspace } from "../../math/memory/workspace.js";
import { newStream, Random } from "../../math/random/random-stream.js";
import { expectCount, expectMean, expectUncorrelated } from "../support/statistics.js";
import { gaussianTail } from "../support/textbook.js";

const workspace = new Workspace();
const { kernels } = workspace;
const randomOf = (seed, name) => new Random(workspace, newStream(workspace, seed, name));
const draw = (count, next) => Array.from({ length: count }, (_, i) => next(i));

test("the generator is xoshiro128++, seeded by SplitMix64", () => {
  const [key, frame] = [0x0123456789abcdefn, 2 ** 40 + 5];
  const state = draw(8, (i) => {
    let z = BigInt.asUintN(64, key + (8n * BigInt(frame) + BigInt(i)) * 0x9e3779b97f4a7c15n);
    z = BigInt.asUintN(64, (z ^ (z >> 30n)) * 0xbf58476d1ce4e5b9n);
    z = BigInt.asUintN(64, (z ^ (z >> 27n)) * 0x94d049bb133111ebn);
    return z ^ (z >> 31n);
  });
  const words = new Uint32Array(BigUint64Array.from(state).buffer);
  const rotate = (x, bits) => (x << bits) | (x >>> (32 - bits));
  const expected = draw(40, (i) => {
    const [a, b, c, d] = [0, 4, 8, 12].map((row) => row + (i % 4));
    const [result, shifted] = [(rotate(words[a] + words[d], 7) + words[a]) >>> 0, words[b] << 9];
    words[c] ^= words[a];
    words[d] ^= words[b];
    words[b] ^= words[c];
    words[a] ^= words[d];
    words[c] ^= shifted;
    words[d] = rotate(words[d], 11);
    return result;
  });
  const [stream, output] = [kernels.newStream(key), kernels.allocate(160)];
  kernels.seek(stream, frame);
  kernels.drawUniforms(stream, output, 40);
  expect([...new Uint32Array(workspace.memory, output, 40)]).toEqual(expected);
});

describe("Gaussian samples", () => {
  test("have the moments of N(0, 1)", () => {
    const random = randomOf(1, "moments");
    const samples = draw(1_000_000, () => random.gaussian());
    for (const [i, moment] of [0, 1, 0, 3, 0, 15].entries())
      expectMean(
        samples.map((x) => x ** (i + 1)),
        moment,
      );
  });

  test("fill each half-sigma band out to ±5.5 as they should, in 2^27 samples", () => {
    const [pitch, frames] = [2 ** 12, 2 ** 14];
    const [stream, output] = [newStream(workspace, 1, "tails"), kernels.allocate(8 * pitch)];
    const samples = new Float32Array(workspace.memory, output, 2 * pitch);
    const bands = new Float64Array(32);
    for (let frame = 0; frame < frames; frame++) {
      kernels.seek(stream, frame);
      kernels.drawGaussians(stream, output, 2 * pitch, 2);
      for (let i = 0; i < samples.length; i++) bands[(2 * samples[i] + 16) | 0]++;
    }
    for (let band = 5; band < 27; band++) {
      expectCount(bands[band], 2 * pitch * frames, gaussianTail(band / 2 - 8) - gaussianTail(band / 2 - 7.5));
    }
  });

  const values = kernels.allocate(32);
  /** The transform of the 40-bit uniform `u` and the 24-bit angle `turn`. */
  const transform = (u, turn) => {
    new Int32Array(workspace.memory, values, 8)
      .fill((Math.floor(u / 512) << 1) | (turn & 1), 0, 4)
      .fill(((turn >> 1) << 9) | (u % 512), 4);
    kernels.boxMuller(values, 8, 2);
    const result = new Float32Array(workspace.memory, values, 8);
    return [result[0], result[4]];
  };

  test("follow the Box-Muller formula from the centre to the farthest tail", () => {
    const random = randomOf(1, "inputs");
    for (let i = 0; i < 20_000; i++) {
      const [u, turn] = [Math.floor(2 ** (39.9 * random.uniform())) - 1, random.integer(2 ** 24) - 2 ** 23];
      const [radius, angle] = [
        Math.sqrt(-2 * Math.log((u + 0.5) / 2 ** 40)),
        ((turn >> 1) * Math.PI) / 2 ** 23,
      ];
      const [re, im] = transform(u, turn);
      expect(
        Math.hypot(re - radius * Math.cos(angle) * (turn & 1 ? -1 : 1), im - radius * Math.sin(angle)),
      ).toBeLessThan(2e-6 * radius);
    }
  });

  test("exceed 6.5 with the right probability, counted over every uniform that can", () => {
    const [uniforms, angles] = [Math.ceil(2 ** 40 * Math.exp(-(6.5 ** 2) / 2)) + 1, 1024];
    let beyond = 0;
    for (let u = 0; u < uniforms; u++) {
      for (let step = 0; step < angles; step++)
        beyond += transform(u, ((step + 0.5) * 2 ** 24) / angles - 2 ** 23)[1] > 6.5;
    }
    expect(beyond / angles / 2 ** 40 / gaussianTail(6.5)).toBeCloseTo(1, 2);
  });
});

describe("independence", () => {
  /** The first samples of consecutive frames, where poor seeding would show. */
  const starts = (random, first = 0) =>
    draw(4000, (frame) => {
      random.seek(first + frame);
      return draw(32, () => random.gaussian());
    }).flat();
  const base = starts(randomOf(1, "channel"));

  test.each([
    ["the next frame", () => starts(randomOf(1, "channel"), 1)],
    ["the frame 2^32 later", () => starts(randomOf(1, "channel"), 2 ** 32)],
    ["another block", () => starts(randomOf(1, "channel2"))],
    ["the next seed", () => starts(randomOf(2, "channel"))],
    ["the next lane", () => [...base.slice(1), base[0]]],
    ["the other half of a complex sample", () => [...base.slice(4), ...base.slice(0, 4)]],
  ])("a sample and its square are uncorrelated with %s", (_, other) => {
    const centredSquares = (samples) => samples.map((x) => x * x - 1);
    expectUncorrelated(base, other());
    expectUncorrelated(centredSquares(base), centredSquares(other()));
  });
});
